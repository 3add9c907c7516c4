package bt.radio.air.le;

import static bt.radio.air.hci.Refusal.allowed;
import static bt.radio.air.hci.Refusal.valid;
import static bt.radio.air.hci.Refusal.within;
import static bt.radio.air.le.AdvertisingParameters.ANONYMOUS;
import static bt.radio.air.le.AdvertisingParameters.CONNECTABLE;
import static bt.radio.air.le.AdvertisingParameters.DIRECTED;
import static bt.radio.air.le.AdvertisingParameters.HIGH_DUTY;
import static bt.radio.air.le.AdvertisingParameters.LEGACY;
import static bt.radio.air.le.AdvertisingParameters.SCANNABLE;

import bt.api.Address;
import bt.api.Alarm;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.radio.air.chip.Chip;
import bt.radio.air.chip.Signal;
import bt.radio.air.hci.Event;
import bt.radio.air.hci.Refusal;
import bt.radio.air.hci.Status;
import bt.radio.air.link.Link;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** One advertising set. Its events take a timer only while somebody scans. */
final class AdvertisingSet {
  private static final int FILTER_SCANS = 1;
  private static final int FILTER_CONNECTIONS = 2;
  private static final int MAX_FRAGMENT = 229;
  private static final int LEGACY_SCAN_RESPONSE = 4;
  private static final int SCAN_RESPONSE = 0x08;
  private static final int MORE_TO_COME = 0x20;

  /** In units of 10 ms. */
  private static final int MAX_HIGH_DUTY_DURATION = 128;

  // Values of Operation.
  private static final int INTERMEDIATE = 0;
  private static final int FIRST = 1;
  private static final int COMPLETE = 3;
  private static final int UNCHANGED = 4;

  /** Hears the advertising events of other controllers. */
  interface Receiver {
    void hear(AdvertisingSet set);
  }

  /** What makes a report a duplicate. Legacy PDUs have no data id, so new data does not count. */
  record Content(LeAddress sender, int properties, boolean response, int sid, int dataId) {}

  /** Advertising data or a scan response, which a host may send in fragments. */
  private static final class Payload {
    private byte[] bytes = new byte[0];
    private boolean partial;

    private void store(int operation, byte[] fragment, int limit) {
      boolean begins = operation == FIRST || operation == COMPLETE;
      valid(begins || partial);
      byte[] whole =
          begins ? fragment : ByteWriter.littleEndian().bytes(bytes).bytes(fragment).toArray();
      if (whole.length > AdvertisingParameters.MAX_DATA) {
        bytes = new byte[0];
        partial = false;
        throw new Refusal(Status.MEMORY_EXCEEDED);
      }
      valid(whole.length <= limit);
      bytes = whole;
      partial = operation == FIRST || operation == INTERMEDIATE;
    }
  }

  private final LowEnergy le;
  private final Chip chip;
  private final int handle;
  private final Payload data = new Payload();
  private final Payload scanResponse = new Payload();
  private final Alarm nextEvent;
  private final Alarm end;
  private AdvertisingParameters parameters = AdvertisingParameters.DEFAULTS;
  private @Nullable Address randomAddress;

  /** The address that it advertises with, fixed when it is enabled. */
  private LeAddress address = LeAddress.ZERO;

  /** Changes with the data, so that duplicate filters let it through. */
  private int dataId;

  private boolean enabled;
  private long enabledAt;
  private int maxEvents;

  AdvertisingSet(LowEnergy le, int handle) {
    this.le = le;
    this.chip = le.chip();
    this.handle = handle;
    this.nextEvent = new Alarm(chip, this::broadcast);
    this.end = new Alarm(chip);
  }

  LeAddress address() {
    return address;
  }

  boolean isEnabled() {
    return enabled;
  }

  boolean usesAcceptList() {
    return !parameters.is(DIRECTED) && parameters.filterPolicy() != 0;
  }

  void setRandomAddress(Address random) {
    allowed(!enabled || !parameters.is(CONNECTABLE));
    randomAddress = random;
    if (address.type() == LeAddress.RANDOM) {
      address = new LeAddress(LeAddress.RANDOM, random);
    }
  }

  /** The legacy commands keep data that the new parameters have no room for. */
  void setParameters(AdvertisingParameters next) {
    allowed(!enabled);
    if (le.isExtended()) {
      valid(data.bytes.length <= next.limit(false));
      valid(!next.is(SCANNABLE) || scanResponse.bytes.length <= next.limit(true));
    }
    parameters = next;
  }

  void setLegacyPayload(boolean response, ByteReader in) {
    payload(response).bytes = in.bytes(within(in.u8(), 0, AdvertisingParameters.MAX_LEGACY_DATA));
  }

  void setPayload(boolean response, ByteReader in) {
    int operation = within(in.u8(), 0, response ? COMPLETE : UNCHANGED);
    within(in.u8(), 0, 1);
    byte[] fragment = in.bytes(in.u8());
    in.expectEnd();
    valid(operation == COMPLETE || !parameters.is(LEGACY));
    if (operation == UNCHANGED) {
      valid(enabled && fragment.length == 0 && data.bytes.length > 0);
    } else {
      valid(operation == COMPLETE || fragment.length > 0);
      allowed(operation == COMPLETE || !enabled);
      payload(response).store(operation, fragment, parameters.limit(response));
    }
    dataId++;
  }

  void setLegacyEnable(boolean enable) {
    if (!enable) {
      disable();
    } else if (!enabled) {
      int duration = parameters.is(HIGH_DUTY) ? MAX_HIGH_DUTY_DURATION : 0;
      enable(le.ownAddress(parameters.ownType()), duration, 0);
    }
  }

  /** Checks that it can be enabled, and gives the step that does so. */
  Runnable enabling(int duration, int events) {
    if (parameters.is(HIGH_DUTY)) {
      within(duration, 1, MAX_HIGH_DUTY_DURATION);
    }
    allowed(!data.partial && !scanResponse.partial);
    allowed(parameters.is(LEGACY) || !parameters.is(SCANNABLE) || scanResponse.bytes.length > 0);
    LeAddress own = le.ownAddress(parameters.ownType(), randomAddress);
    return () -> enable(own, duration, events);
  }

  void disable() {
    enabled = false;
    nextEvent.cancel();
    end.cancel();
  }

  /** A host that uses the legacy commands hears only legacy PDUs. */
  boolean isHeardBy(LowEnergy receiver) {
    return receiver.isExtended() || parameters.is(LEGACY);
  }

  /** Makes sure that there will be more events, because somebody is listening. */
  void keepRepeating() {
    if (!nextEvent.isSet()) {
      nextEvent.set(interval());
    }
  }

  LeAddress sender() {
    return parameters.is(ANONYMOUS) ? LeAddress.ANONYMOUS : address;
  }

  boolean isMeantFor(LeAddress receiver) {
    return !parameters.is(DIRECTED) || parameters.peer().equals(receiver);
  }

  /** Takes a scan request, and says whether it is answered. */
  boolean answersScan(LeAddress scanner) {
    boolean answers = parameters.is(SCANNABLE) && admits(scanner, FILTER_SCANS);
    if (answers && parameters.reportsScanRequests() && chip.hostKeepsUp()) {
      chip.emit(Event.LE_SCAN_REQUEST_RECEIVED, out -> scanner.write(out.u8(handle)));
    }
    return answers;
  }

  Content content(boolean response) {
    int id = parameters.is(LEGACY) ? 0 : dataId;
    return new Content(address, parameters.properties(), response, parameters.sid(), id);
  }

  /** Tells a scanner's host what was heard (7.7.65.2, 7.7.65.13). */
  void reportTo(LowEnergy scanner, boolean response) {
    byte[] sent = parameters.limit(response) > 0 ? payload(response).bytes : new byte[0];
    Chip far = scanner.chip();
    if (!scanner.isExtended()) {
      int type = response ? LEGACY_SCAN_RESPONSE : parameters.legacyReportType();
      far.emit(
          Event.LE_ADVERTISING_REPORT,
          out -> address.write(out.u8(1).u8(type)).u8(sent.length).bytes(sent).u8(Chip.RSSI));
      return;
    }
    int kind = parameters.extendedReportType() | (response ? SCAN_RESPONSE : 0);
    ByteReader rest = ByteReader.littleEndian(sent);
    do {
      byte[] fragment = rest.bytes(Math.min(MAX_FRAGMENT, rest.remaining()));
      int type = kind | (rest.hasRemaining() ? MORE_TO_COME : 0);
      far.emit(
          Event.LE_EXTENDED_ADVERTISING_REPORT,
          out -> {
            parameters.describe(sender().write(out.u8(1).u16(type)));
            out.u8(fragment.length).bytes(fragment);
          });
    } while (rest.hasRemaining());
  }

  boolean acceptsConnection(LeAddress initiator) {
    return parameters.is(CONNECTABLE)
        && admits(initiator, FILTER_CONNECTIONS)
        && le.hasRoom()
        && !le.isConnectedTo(initiator);
  }

  /** Makes the link that an initiator has asked for, and stops advertising. */
  void connect(LowEnergy initiator, LeAddress from, ConnectionParameters timing) {
    int phy = Math.max(Phys.LE_1M, parameters.secondaryPhy());
    Link<LeEnd> link = new Link<>();
    LeEnd central = initiator.newEnd(link, from, phy);
    link.join(central, le.newEnd(link, address, phy));
    link.add(new ConnectionUpdate(central, timing));
    link.add(new LeEncryption(central));
    for (LeEnd each : link.ends()) {
      timing.reportConnection(
          each.chip(), Status.SUCCESS, each.handle(), each == central, each.peer().address());
      each.chip().emit(Event.LE_CHANNEL_SELECTION_ALGORITHM, out -> out.u16(each.handle()).u8(1));
    }
    terminate(Status.SUCCESS, central.peer().handle());
    link.ends().forEach(LeEnd::applySuggestedLength);
  }

  private Payload payload(boolean response) {
    return response ? scanResponse : data;
  }

  /** A zero duration or number of events is no limit. */
  private void enable(LeAddress own, int tensOfMillis, int events) {
    disable();
    enabled = true;
    address = own;
    maxEvents = events;
    enabledAt = chip.nanos();
    Duration duration = Duration.ofMillis(10L * tensOfMillis);
    Duration ofEvents = interval().multipliedBy(events);
    if (events > 0 && (duration.isZero() || ofEvents.compareTo(duration) < 0)) {
      end.set(ofEvents, () -> expire(Status.LIMIT_REACHED));
    } else if (!duration.isZero()) {
      end.set(duration, () -> expire(Status.ADVERTISING_TIMEOUT));
    }
    broadcast();
    chip.signalAll(Signal.MAY_INITIATE);
  }

  private boolean admits(LeAddress other, int filter) {
    if (parameters.is(DIRECTED)) {
      return isMeantFor(other);
    }
    return (parameters.filterPolicy() & filter) == 0 || le.isOnAcceptList(other);
  }

  private void broadcast() {
    chip.inRange(Receiver.class).forEach(receiver -> receiver.hear(this));
  }

  private void expire(int status) {
    if (parameters.is(HIGH_DUTY)) {
      le.connectionFailed(Status.ADVERTISING_TIMEOUT, false, parameters.peer());
    }
    terminate(status, 0);
  }

  /** Stops without having been asked to, and tells a host that uses the extended commands. */
  private void terminate(int status, int connection) {
    disable();
    if (le.isExtended()) {
      int events = (int) Math.min((chip.nanos() - enabledAt) / interval().toNanos() + 1, maxEvents);
      chip.emit(
          Event.LE_ADVERTISING_SET_TERMINATED,
          out -> out.u8(status).u8(handle).u16(connection).u8(events));
    }
  }

  private Duration interval() {
    return Chip.SLOT.multipliedBy(parameters.interval());
  }
}

package bt.radio.air;

import static bt.radio.air.AdvertisingParameters.CONNECTABLE;
import static bt.radio.air.AdvertisingParameters.DIRECTED;
import static bt.radio.air.AdvertisingParameters.HIGH_DUTY;
import static bt.radio.air.AdvertisingParameters.SCANNABLE;

import bt.api.Address;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** One advertising set. Its events take a timer only while somebody scans. */
final class AdvertisingSet {
  private static final int FILTER_SCANS = 1;
  private static final int FILTER_CONNECTIONS = 2;

  /** Advertising data or a scan response, which a host may send in fragments. */
  static final class Payload {
    byte[] bytes = new byte[0];
    boolean partial;
  }

  final Controller owner;
  final int handle;
  final Payload data = new Payload();
  final Payload scanResponse = new Payload();
  AdvertisingParameters parameters;
  @Nullable Address randomAddress;

  /** The address that it advertises with, fixed when it is enabled. */
  LeAddress address = LeAddress.ZERO;

  /** Changes with the data, so that duplicate filters let it through. */
  int dataId;

  private final Alarm nextEvent;
  private final Alarm end;
  private boolean enabled;
  private long enabledAt;
  private int maxEvents;

  AdvertisingSet(Controller owner, int handle, AdvertisingParameters parameters) {
    this.owner = owner;
    this.handle = handle;
    this.parameters = parameters;
    this.nextEvent = owner.alarm();
    this.end = owner.alarm();
  }

  boolean isEnabled() {
    return enabled;
  }

  /** A zero duration or number of events is no limit. */
  void enable(LeAddress own, Duration duration, int events) {
    disable();
    enabled = true;
    address = own;
    maxEvents = events;
    enabledAt = owner.air.clock.nanos();
    Duration ofEvents = interval().multipliedBy(events);
    if (events > 0 && (duration.isZero() || ofEvents.compareTo(duration) < 0)) {
      end.set(ofEvents, () -> expire(Status.LIMIT_REACHED));
    } else if (!duration.isZero()) {
      end.set(duration, () -> expire(Status.ADVERTISING_TIMEOUT));
    }
    broadcast();
    owner.air.retryLeConnections();
  }

  void disable() {
    enabled = false;
    nextEvent.cancel();
    end.cancel();
  }

  /** Makes sure that there will be more events, because somebody is listening. */
  void keepRepeating() {
    if (!nextEvent.isRunning()) {
      nextEvent.set(interval(), this::broadcast);
    }
  }

  boolean isMeantFor(LeAddress receiver) {
    return !parameters.is(DIRECTED) || parameters.peer().equals(receiver);
  }

  /** Takes a scan request, and says whether it is answered. */
  boolean answersScan(LeAddress scanner) {
    boolean answers = parameters.is(SCANNABLE) && admits(scanner, FILTER_SCANS);
    if (answers && parameters.reportsScanRequests() && owner.hasRoomForReports()) {
      owner.le.emit(LeEvent.SCAN_REQUEST_RECEIVED, out -> scanner.write(out.u8(handle)));
    }
    return answers;
  }

  boolean acceptsConnection(LeAddress initiator) {
    return parameters.is(CONNECTABLE)
        && admits(initiator, FILTER_CONNECTIONS)
        && owner.le.hasRoom()
        && !owner.le.isConnectedTo(initiator);
  }

  boolean usesAcceptList() {
    return !parameters.is(DIRECTED) && parameters.filterPolicy() != 0;
  }

  /** Stops without having been asked to, and tells a host that uses the extended commands. */
  void terminate(int status, int connection) {
    disable();
    if (owner.le.isExtended()) {
      long held = (owner.air.clock.nanos() - enabledAt) / interval().toNanos() + 1;
      int events = (int) Math.min(held, maxEvents);
      owner.le.emit(
          LeEvent.ADVERTISING_SET_TERMINATED,
          out -> out.u8(status).u8(handle).u16(connection).u8(events));
    }
  }

  private boolean admits(LeAddress other, int filter) {
    if (parameters.is(DIRECTED)) {
      return isMeantFor(other);
    }
    return (parameters.filterPolicy() & filter) == 0 || owner.le.acceptList.contains(other);
  }

  private void broadcast() {
    for (Controller other : owner.air.othersThan(owner)) {
      other.le.scanner.hear(this);
    }
  }

  private void expire(int status) {
    if (parameters.is(HIGH_DUTY)) {
      owner.le.connectionComplete(
          Status.ADVERTISING_TIMEOUT, 0, false, parameters.peer(), ConnectionParameters.NONE);
    }
    terminate(status, 0);
  }

  private Duration interval() {
    return Controller.slots(parameters.interval());
  }
}

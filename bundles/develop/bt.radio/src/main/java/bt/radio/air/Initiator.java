package bt.radio.air;

import static bt.radio.air.LowEnergy.Style.EXTENDED;
import static bt.radio.air.LowEnergy.Style.LEGACY;
import static bt.radio.air.Refusal.allowed;
import static bt.radio.air.Refusal.flag;
import static bt.radio.air.Refusal.require;
import static bt.radio.air.Refusal.valid;

import bt.api.io.ByteReader;
import org.jspecify.annotations.Nullable;

/** Creating an LE link, which waits for the peer until it is cancelled (7.8.12, 7.8.13, 7.8.66). */
final class Initiator {
  /** Without a target, any device on the filter accept list will do. */
  private record Attempt(LeAddress own, @Nullable LeAddress target, ConnectionParameters timing) {}

  private final Controller self;
  private @Nullable Attempt attempt;

  Initiator(Controller self) {
    this.self = self;
  }

  void install() {
    self.le.on(LEGACY, Opcode.LE_CREATE_CONNECTION, this::createLegacy);
    self.le.on(EXTENDED, Opcode.LE_EXTENDED_CREATE_CONNECTION, this::createExtended);
    self.commands.on(Opcode.LE_CREATE_CONNECTION_CANCEL, in -> cancel());
  }

  boolean isWaiting() {
    return attempt != null;
  }

  boolean usesAcceptList() {
    return attempt != null && attempt.target() == null;
  }

  void retry() {
    Attempt waiting = attempt;
    if (waiting != null && self.le.hasRoom()) {
      self.air.advertisingAround(self).stream()
          .filter(set -> suits(waiting, set))
          .findFirst()
          .ifPresent(set -> connect(waiting, set));
    }
  }

  private void createLegacy(ByteReader in) {
    Scanner.checkTiming(in, Scanner.MAX_LEGACY_INTERVAL);
    LeAddress target = readTarget(flag(in.u8()), in);
    begin(LeAddress.readType(in), target, ConnectionParameters.read(in));
  }

  private void createExtended(ByteReader in) {
    boolean fromList = flag(in.u8());
    int ownType = LeAddress.readType(in);
    LeAddress target = readTarget(fromList, in);
    int phys = Phys.supported(in.u8());
    valid((phys & Phys.LE_1M) != 0);
    Scanner.checkTiming(in, Scanner.MAX_INTERVAL);
    ConnectionParameters timing = ConnectionParameters.read(in);
    if ((phys & Phys.LE_2M) != 0) {
      in.skip(4);
      ConnectionParameters.read(in);
    }
    in.expectEnd();
    begin(ownType, target, timing);
  }

  private static @Nullable LeAddress readTarget(boolean fromList, ByteReader in) {
    ByteReader field = in.slice(7);
    return fromList ? null : LeAddress.read(field);
  }

  private void begin(int ownType, @Nullable LeAddress target, ConnectionParameters timing) {
    LowEnergy le = self.le;
    allowed(attempt == null);
    require(target == null || !le.isConnectedTo(target), Status.CONNECTION_EXISTS);
    require(le.hasRoom(), Status.CONNECTION_LIMIT);
    attempt = new Attempt(le.ownAddress(ownType, le.randomAddress), target, timing);
    retry();
  }

  private void cancel() {
    LeAddress target = Refusal.present(attempt, Status.DISALLOWED).target();
    attempt = null;
    self.le.connectionComplete(
        Status.UNKNOWN_CONNECTION,
        0,
        true,
        target == null ? LeAddress.ZERO : target,
        ConnectionParameters.NONE);
  }

  private boolean suits(Attempt waiting, AdvertisingSet set) {
    LowEnergy le = self.le;
    LeAddress target = waiting.target();
    return (target == null ? le.acceptList.contains(set.address) : target.equals(set.address))
        && (le.isExtended() || set.parameters.is(AdvertisingParameters.LEGACY))
        && !le.isConnectedTo(set.address)
        && set.acceptsConnection(waiting.own());
  }

  private void connect(Attempt made, AdvertisingSet set) {
    attempt = null;
    LeLink link = new LeLink(self, made.own(), set, made.timing());
    for (LeEnd end : link.ends()) {
      LowEnergy le = end.owner.le;
      end.owner.links.add(end);
      le.connectionComplete(
          Status.SUCCESS, end.handle, end.isCentral(), end.peer().address, made.timing());
      le.emit(LeEvent.CHANNEL_SELECTION_ALGORITHM, out -> out.u16(end.handle).u8(1));
    }
    set.terminate(Status.SUCCESS, link.peripheral.handle);
    link.ends().forEach(end -> end.owner.le.linkControl.applyDefaults(end));
  }
}

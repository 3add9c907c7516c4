package bt.radio.air.le;

import static bt.radio.air.hci.Refusal.allowed;
import static bt.radio.air.hci.Refusal.flag;
import static bt.radio.air.hci.Refusal.require;
import static bt.radio.air.hci.Refusal.valid;
import static bt.radio.air.le.LowEnergy.Style.EXTENDED;
import static bt.radio.air.le.LowEnergy.Style.LEGACY;

import bt.api.io.ByteReader;
import bt.radio.air.chip.Signal;
import bt.radio.air.hci.Opcode;
import bt.radio.air.hci.Refusal;
import bt.radio.air.hci.Status;
import org.jspecify.annotations.Nullable;

/** Creating an LE link, which waits for the peer until it is cancelled (7.8.12, 7.8.13, 7.8.66). */
final class Initiator implements LowEnergy.Role {
  /** Without a target, any device on the filter accept list will do. */
  private record Attempt(LeAddress own, @Nullable LeAddress target, ConnectionParameters timing) {}

  private final LowEnergy le;
  private @Nullable Attempt attempt;

  Initiator(LowEnergy le) {
    this.le = le;
    le.on(LEGACY, Opcode.LE_CREATE_CONNECTION, this::createLegacy);
    le.on(EXTENDED, Opcode.LE_EXTENDED_CREATE_CONNECTION, this::createExtended);
    le.chip().on(Opcode.LE_CREATE_CONNECTION_CANCEL, in -> cancel());
    le.chip().when(Signal.MAY_INITIATE, this::retry);
  }

  @Override
  public boolean isActive() {
    return attempt != null;
  }

  @Override
  public boolean usesAcceptList() {
    return attempt != null && attempt.target() == null;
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
    allowed(attempt == null);
    require(target == null || !le.isConnectedTo(target), Status.CONNECTION_EXISTS);
    require(le.hasRoom(), Status.CONNECTION_LIMIT);
    attempt = new Attempt(le.ownAddress(ownType), target, timing);
    retry();
  }

  private void cancel() {
    LeAddress target = Refusal.present(attempt, Status.DISALLOWED).target();
    attempt = null;
    le.connectionFailed(Status.UNKNOWN_CONNECTION, true, target == null ? LeAddress.ZERO : target);
  }

  private void retry() {
    Attempt waiting = attempt;
    if (waiting == null || !le.hasRoom()) {
      return;
    }
    for (AdvertisingSet set : Advertiser.around(le.chip())) {
      LeAddress peer = set.address();
      boolean wanted =
          waiting.target() == null ? le.isOnAcceptList(peer) : peer.equals(waiting.target());
      if (wanted
          && set.isHeardBy(le)
          && !le.isConnectedTo(peer)
          && set.acceptsConnection(waiting.own())) {
        attempt = null;
        set.connect(le, waiting.own(), waiting.timing());
        return;
      }
    }
  }
}

package bt.radio.air;

import java.time.Duration;
import java.util.List;

/** What the two ends of an LE link share. */
final class LeLink {
  private static final Duration RESPONSE_TIMEOUT = Duration.ofSeconds(40);

  final LeEnd central;
  final LeEnd peripheral;

  /** Runs while the central's host owes an answer to a parameter request. */
  final Alarm parameterRequest;

  /** Runs while the peripheral's host owes a key. */
  final Alarm keyRequest;

  ConnectionParameters timing;
  byte[] centralKey = new byte[0];
  boolean encrypted;

  LeLink(Controller initiator, LeAddress own, AdvertisingSet set, ConnectionParameters timing) {
    int phy = Math.max(Phys.LE_1M, set.parameters.secondaryPhy());
    this.central = new LeEnd(initiator, this, own, phy);
    this.peripheral = new LeEnd(set.owner, this, set.address, phy);
    this.parameterRequest = initiator.alarm();
    this.keyRequest = initiator.alarm();
    this.timing = timing;
  }

  List<LeEnd> ends() {
    return List.of(central, peripheral);
  }

  /** A host that does not answer costs the link (Core 5.4, Vol 6, Part B, 5.2). */
  void await(Alarm request) {
    request.set(
        RESPONSE_TIMEOUT,
        () -> central.disconnect(Status.RESPONSE_TIMEOUT, Status.RESPONSE_TIMEOUT));
  }
}

package bt.core.smp;

import bt.api.SecurityLevel;
import bt.api.adapter.PairingAgent.IoCapability;
import bt.core.link.Link;
import bt.core.link.Protection;
import java.util.concurrent.CompletableFuture;

/**
 * Phase 1 on LE (2.3.2): settles the terms, and refuses those that are not good enough.
 *
 * @param required the least that the pairing must give
 */
record FeatureExchange(
    Exchange exchange, Link link, Bonds bonds, IoCapability io, SecurityLevel required) {

  /** Throws {@link PairingFailure} if this side alone rules the level out. */
  static void checkAttainable(IoCapability io, SecurityLevel required) {
    if (required == SecurityLevel.AUTHENTICATED && io == IoCapability.NO_INPUT_NO_OUTPUT) {
      throw Refusal.AUTHENTICATION_REQUIREMENTS.because(
          "an authenticated pairing needs a pairing agent that can show or take a passkey");
    }
  }

  /** As central, sends the request and takes the response. */
  CompletableFuture<Terms> ask() {
    Features request = offer(true, mayAuthenticate());
    exchange.send(Code.PAIRING_REQUEST, request.body());
    return exchange
        .expect(Code.PAIRING_RESPONSE)
        .thenApply(body -> checked(new Terms(request, Features.read(body), true)));
  }

  /** As peripheral, the terms of our response, which is still to be sent. */
  Terms answer(byte[] body) {
    Features request = Features.read(body);
    Protection outlook = new Terms(request, offer(false, false), false).protection();
    Features ours =
        offer(request.has(Features.BONDING), outlook.level() == SecurityLevel.AUTHENTICATED);
    return checked(new Terms(request, ours.answering(request), false));
  }

  private boolean mayAuthenticate() {
    return io != IoCapability.NO_INPUT_NO_OUTPUT;
  }

  /**
   * Asks for all the protection that our user's means allow, so that no second pairing is needed.
   */
  private Features offer(boolean bonding, boolean authenticated) {
    int keys =
        Features.ENC_KEY
            | Features.ID_KEY
            | (bonds.wantsLinkKey(link.address(), authenticated) ? Features.LINK_KEY : 0);
    return Features.request(
        io,
        Features.BONDING
            | Features.SECURE_CONNECTIONS
            | Features.CT2
            | (mayAuthenticate() ? Features.MITM : 0),
        Toolbox.KEY_SIZE,
        bonding ? keys : 0);
  }

  private Terms checked(Terms terms) {
    Protection outlook = terms.protection();
    if (terms.isSecureConnections() && terms.peers().outOfBand() != 0) {
      throw Refusal.OOB_NOT_AVAILABLE.because(
          "the device wants out-of-band pairing, which is not supported");
    }
    if (!outlook.level().meets(required)) {
      throw Refusal.AUTHENTICATION_REQUIREMENTS.because(
          "an authenticated pairing is needed, but the two sides have no way to pass or compare a number");
    }
    if (Bonds.isWeaker(outlook, link.security()) || bonds.hasStronger(link.address(), outlook)) {
      throw Refusal.AUTHENTICATION_REQUIREMENTS.because(Bonds.WEAKER);
    }
    return terms;
  }
}

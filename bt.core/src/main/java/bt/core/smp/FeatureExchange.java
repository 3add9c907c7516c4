package bt.core.smp;

import bt.api.SecurityLevel;
import bt.api.adapter.PairingAgent.IoCapability;
import bt.core.link.Link;
import bt.core.link.SecurityProperties;
import bt.core.runtime.Futures;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/**
 * Phase 1 on LE (2.3.2): negotiates the features, and refuses those that are not good enough.
 *
 * @param required the least that the pairing must give
 * @param consent whether our user wants this pairing
 */
record FeatureExchange(
    Exchange exchange,
    Link link,
    Bonds bonds,
    IoCapability io,
    SecurityLevel required,
    Supplier<CompletableFuture<Boolean>> consent) {
  /** Throws {@link PairingFailure} if this side alone rules the level out. */
  static void checkAttainable(IoCapability io, SecurityLevel required) {
    if (required == SecurityLevel.AUTHENTICATED && io == IoCapability.NO_INPUT_NO_OUTPUT) {
      throw FailureReason.AUTHENTICATION_REQUIREMENTS.because(
          "an authenticated pairing needs a pairing agent that can show or take a passkey");
    }
  }

  /** As central, sends the request and takes the response. */
  CompletableFuture<NegotiatedFeatures> ask() {
    return NegotiatedFeatures.ask(exchange, offer(true, mayAuthenticate()))
        .thenCompose(agreed -> accept(agreed).thenApply(unused -> agreed));
  }

  /** As peripheral, takes the request and sends the response. */
  CompletableFuture<NegotiatedFeatures> answer(byte[] body) {
    PairingFeatures request = PairingFeatures.read(body);
    SecurityProperties outlook =
        new NegotiatedFeatures(request, offer(false, false), false).security();
    PairingFeatures ours =
        offer(request.has(PairingFeatures.BONDING), outlook.level() == SecurityLevel.AUTHENTICATED);
    NegotiatedFeatures agreed = new NegotiatedFeatures(request, ours.answering(request), false);
    return accept(agreed)
        .thenRun(() -> exchange.send(Opcode.PAIRING_RESPONSE, agreed.response().body()))
        .thenApply(unused -> agreed);
  }

  private boolean mayAuthenticate() {
    return io != IoCapability.NO_INPUT_NO_OUTPUT;
  }

  /**
   * Asks for all the protection that our user's means allow, so that no second pairing is needed.
   */
  private PairingFeatures offer(boolean bonding, boolean authenticated) {
    int keys =
        PairingFeatures.ENC_KEY
            | PairingFeatures.ID_KEY
            | (bonds.wantsLinkKey(link.address(), authenticated) ? PairingFeatures.LINK_KEY : 0);
    return PairingFeatures.request(
        io,
        PairingFeatures.BONDING
            | PairingFeatures.SECURE_CONNECTIONS
            | PairingFeatures.CT2
            | (mayAuthenticate() ? PairingFeatures.MITM : 0),
        Toolbox.KEY_SIZE,
        bonding ? keys : 0);
  }

  private CompletableFuture<Void> accept(NegotiatedFeatures agreed) {
    SecurityProperties outlook = agreed.security();
    if (agreed.isSecureConnections() && agreed.peers().outOfBand() != 0) {
      throw FailureReason.OOB_NOT_AVAILABLE.because(
          "the device wants out-of-band pairing, which is not supported");
    }
    if (!outlook.level().meets(required)) {
      throw FailureReason.AUTHENTICATION_REQUIREMENTS.because(
          "an authenticated pairing is needed, but the two sides have no way to pass or compare a number");
    }
    if (Bonds.isWeaker(outlook, link.security()) || bonds.hasStronger(link.address(), outlook)) {
      throw FailureReason.AUTHENTICATION_REQUIREMENTS.because(Bonds.WEAKER);
    }
    if (agreed.method() != NegotiatedFeatures.Method.JUST_WORKS) {
      return Futures.done();
    }
    // Just Works asks the user nothing, so it needs a yes of its own.
    return exchange
        .await(consent.get())
        .thenAccept(
            yes ->
                FailureReason.PAIRING_NOT_SUPPORTED.unless(
                    yes, "the pairing was declined on this side"));
  }
}

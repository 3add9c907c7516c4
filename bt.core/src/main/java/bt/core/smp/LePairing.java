package bt.core.smp;

import bt.api.Bearer;
import bt.api.SecurityLevel;
import bt.api.adapter.PairingAgent.IoCapability;
import bt.core.device.LeBond.LongTermKey;
import bt.core.device.PairingQuestions;
import bt.core.link.Controller;
import bt.core.link.Link;
import bt.core.link.Protection;
import bt.core.runtime.Futures;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/**
 * One pairing on LE, through its three phases. The device is BONDING until its keys are on disk.
 */
final class LePairing {
  private final Controller controller;
  private final Bonds bonds;
  private final SmpChannel channel;
  private final Link link;
  private final LeEncryption encryption;
  private final SecurityLevel required;
  private final PairingQuestions questions;
  private final Callable<Secrets> randomness;
  private final boolean invited;
  private boolean hasKey;

  LePairing(
      Bonds bonds,
      SmpChannel channel,
      LeEncryption encryption,
      Callable<Secrets> randomness,
      SecurityLevel required) {
    this.randomness = randomness;
    this.controller = bonds.controller();
    this.bonds = bonds;
    this.channel = channel;
    this.link = channel.link();
    this.encryption = encryption;
    this.required = required;
    this.questions = controller.questionsAbout(link::address);
    this.invited = controller.policy().isInvited(link.address(), Bearer.LE);
  }

  /** As central. */
  CompletableFuture<Void> initiate() {
    return run(features -> features.ask().thenCompose(terms -> authorize(features, terms)));
  }

  /** As peripheral, given the body of the Pairing Request. */
  CompletableFuture<Void> respond(byte[] request) {
    return run(
        features ->
            authorize(features, features.answer(request))
                .thenApply(
                    terms -> {
                      features.exchange().send(Code.PAIRING_RESPONSE, terms.response().body());
                      return terms;
                    }));
  }

  /** What our user can see and type. */
  static CompletableFuture<IoCapability> capability(PairingQuestions questions) {
    return questions
        .ioCapability()
        .thenApply(
            known ->
                known.orElseThrow(() -> Refusal.UNSPECIFIED.because("the pairing agent failed")));
  }

  private CompletableFuture<Void> run(
      Function<FeatureExchange, CompletableFuture<Terms>> phaseOne) {
    controller.device(link.address()).setPairing(true);
    return channel
        .run(
            exchange ->
                exchange
                    .compute(randomness)
                    .thenCompose(secrets -> phases(exchange, secrets, phaseOne)))
        .whenComplete(
            (entry, failure) -> {
              // The link must not live on under the key of a pairing that failed.
              if (failure != null && hasKey && link.isOpen()) {
                link.setSecurity(Protection.NONE);
                bonds.links().refuseEncryption(link);
              }
            })
        .thenCompose(entry -> entry.map(this::store).orElse(Futures.done()))
        .whenComplete(
            (value, failure) -> {
              controller.device(link.address()).setPairing(false);
              questions.finished(failure == null);
            });
  }

  private CompletableFuture<Optional<Bonds.Entry>> phases(
      Exchange exchange,
      Secrets secrets,
      Function<FeatureExchange, CompletableFuture<Terms>> phaseOne) {
    return exchange
        .await(capability(questions))
        .thenCompose(io -> phaseOne.apply(new FeatureExchange(exchange, link, bonds, io, required)))
        .thenApply(terms -> new Proof(exchange, terms, link.ends(), questions, secrets))
        .thenCompose(proof -> makeKey(proof).thenCompose(key -> encryptAndTrade(proof, key)));
  }

  /** Just Works asks the user nothing, so a pairing that we did not begin needs a yes. */
  private CompletableFuture<Terms> authorize(FeatureExchange features, Terms terms) {
    if (invited || terms.method() != Terms.Method.JUST_WORKS) {
      return CompletableFuture.completedFuture(terms);
    }
    return features
        .exchange()
        .await(questions.authorize())
        .thenApply(
            yes -> {
              if (!yes) {
                throw Refusal.PAIRING_NOT_SUPPORTED.because(
                    "the pairing was declined on this side");
              }
              return terms;
            });
  }

  private static CompletableFuture<LongTermKey> makeKey(Proof proof) {
    CompletableFuture<byte[]> made =
        proof.terms().isSecureConnections()
            ? new SecureConnectionsPhase(proof).run()
            : new LegacyPhase(proof).run();
    return made.thenApply(
        key -> new LongTermKey(Toolbox.masked(key, proof.terms().keySize()), 0, 0));
  }

  private CompletableFuture<Optional<Bonds.Entry>> encryptAndTrade(Proof proof, LongTermKey key) {
    Terms terms = proof.terms();
    Optional<LongTermKey> legacyKey =
        terms.isSecureConnections()
            ? Optional.empty()
            : Optional.of(proof.secrets().longTermKey(terms.keySize()));
    KeyDistribution distribution =
        new KeyDistribution(proof.exchange(), terms, bonds.own(), legacyKey);
    Function<KeyDistribution.Keys, Optional<Bonds.Entry>> entry =
        traded -> bonds.entry(link, terms, key, traded);
    hasKey = true;
    return proof
        .exchange()
        .await(encryption.useNew(new LeEncryption.Key(key, terms.protection())))
        .thenCompose(
            unused ->
                distribution.run(
                    traded -> entry.apply(traded).ifPresent(e -> bonds.check(link, e))))
        .thenApply(entry);
  }

  private CompletableFuture<Void> store(Bonds.Entry entry) {
    CompletableFuture<Void> written = bonds.store(link, entry);
    encryption.bonded(entry.bond());
    return written;
  }
}

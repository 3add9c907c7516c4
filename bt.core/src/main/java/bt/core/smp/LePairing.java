package bt.core.smp;

import bt.api.Bearer;
import bt.api.SecurityLevel;
import bt.api.adapter.PairingAgent.IoCapability;
import bt.core.device.LeBond.LongTermKey;
import bt.core.device.PairingQuestions;
import bt.core.link.Controller;
import bt.core.link.Link;
import bt.core.link.SecurityProperties;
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
  private final Callable<PairingRandom> randomness;
  private final boolean invited;
  private boolean hasKey;

  LePairing(
      Bonds bonds,
      SmpChannel channel,
      LeEncryption encryption,
      Callable<PairingRandom> randomness,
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
    return run(features -> features.ask().thenCompose(agreed -> authorize(features, agreed)));
  }

  /** As peripheral, given the body of the Pairing Request. */
  CompletableFuture<Void> respond(byte[] request) {
    return run(
        features ->
            authorize(features, features.answer(request))
                .thenApply(
                    agreed -> {
                      features.exchange().send(Opcode.PAIRING_RESPONSE, agreed.response().body());
                      return agreed;
                    }));
  }

  /** What our user can see and type. */
  static CompletableFuture<IoCapability> capability(PairingQuestions questions) {
    return questions
        .ioCapability()
        .thenApply(
            known ->
                known.orElseThrow(
                    () -> FailureReason.UNSPECIFIED.because("the pairing agent failed")));
  }

  private CompletableFuture<Void> run(
      Function<FeatureExchange, CompletableFuture<NegotiatedFeatures>> phaseOne) {
    controller.device(link.address()).setPairing(true);
    return channel
        .run(
            exchange ->
                exchange
                    .compute(randomness)
                    .thenCompose(random -> phases(exchange, random, phaseOne)))
        .whenComplete(
            (entry, failure) -> {
              // The link must not live on under the key of a pairing that failed.
              if (failure != null && hasKey && link.isOpen()) {
                link.setSecurity(SecurityProperties.NONE);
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
      PairingRandom random,
      Function<FeatureExchange, CompletableFuture<NegotiatedFeatures>> phaseOne) {
    return exchange
        .await(capability(questions))
        .thenCompose(io -> phaseOne.apply(new FeatureExchange(exchange, link, bonds, io, required)))
        .thenApply(agreed -> new PhaseTwo(exchange, agreed, link.addresses(), questions, random))
        .thenCompose(phase -> makeKey(phase).thenCompose(key -> encryptAndTrade(phase, key)));
  }

  /** Just Works asks the user nothing, so a pairing that we did not begin needs a yes. */
  private CompletableFuture<NegotiatedFeatures> authorize(
      FeatureExchange features, NegotiatedFeatures agreed) {
    if (invited || agreed.method() != NegotiatedFeatures.Method.JUST_WORKS) {
      return CompletableFuture.completedFuture(agreed);
    }
    return features
        .exchange()
        .await(questions.authorize())
        .thenApply(
            yes -> {
              if (!yes) {
                throw FailureReason.PAIRING_NOT_SUPPORTED.because(
                    "the pairing was declined on this side");
              }
              return agreed;
            });
  }

  private static CompletableFuture<LongTermKey> makeKey(PhaseTwo phase) {
    CompletableFuture<byte[]> made =
        phase.agreed().isSecureConnections()
            ? new SecureConnectionsPhase(phase).run()
            : new LegacyPhase(phase).run();
    return made.thenApply(
        key -> new LongTermKey(Toolbox.masked(key, phase.agreed().keySize()), 0, 0));
  }

  private CompletableFuture<Optional<Bonds.Entry>> encryptAndTrade(
      PhaseTwo phase, LongTermKey key) {
    NegotiatedFeatures agreed = phase.agreed();
    Optional<LongTermKey> legacyKey =
        agreed.isSecureConnections()
            ? Optional.empty()
            : Optional.of(phase.random().longTermKey(agreed.keySize()));
    KeyDistribution distribution =
        new KeyDistribution(phase.exchange(), agreed, bonds.own(), legacyKey);
    Function<KeyDistribution.Keys, Optional<Bonds.Entry>> entry =
        traded -> bonds.entry(link, agreed, key, traded);
    hasKey = true;
    return phase
        .exchange()
        .await(encryption.useNew(new LeEncryption.Key(key, agreed.security())))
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

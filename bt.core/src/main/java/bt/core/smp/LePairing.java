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
    return run(FeatureExchange::ask);
  }

  /** As peripheral, given the body of the Pairing Request. */
  CompletableFuture<Void> respond(byte[] request) {
    return run(features -> features.answer(request));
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
        .thenApply(io -> new FeatureExchange(exchange, link, bonds, io, required, this::consent))
        .thenCompose(phaseOne)
        .thenApply(agreed -> new PhaseTwo(exchange, agreed, link.addresses(), questions, random))
        .thenCompose(phase -> phase.run().thenCompose(key -> encryptAndTrade(phase, key)));
  }

  /** Our user need not be asked about a pairing that we began. */
  private CompletableFuture<Boolean> consent() {
    return invited ? CompletableFuture.completedFuture(true) : questions.authorize();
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
    hasKey = true;
    return phase
        .exchange()
        .await(encryption.useNew(new LeEncryption.Key(key, agreed.security())))
        .thenCompose(unused -> distribution.run(traded -> bonds.entry(link, agreed, key, traded)));
  }

  private CompletableFuture<Void> store(Bonds.Entry entry) {
    CompletableFuture<Void> written = bonds.store(link, entry);
    encryption.bonded(entry.bond());
    return written;
  }
}

package bt.core.smp;

import bt.api.Address;
import bt.api.Bearer;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.Registration;
import bt.api.SecurityLevel;
import bt.core.link.Controller;
import bt.core.link.Link;
import bt.core.runtime.Futures;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Decides, for one LE link, when to encrypt, pair, ask or refuse. One procedure runs at a time. */
final class LinkSecurityManager {
  private static final Logger LOG = System.getLogger(LinkSecurityManager.class.getName());

  private final Controller controller;
  private final Bonds bonds;
  private final RepeatedAttempts backoff;
  private final Callable<PairingRandom> randomness;
  private final SmpChannel channel;
  private final Link link;
  private final LeEncryption encryption;
  private @Nullable CompletableFuture<Void> running;

  /** A Pairing Request that came while a procedure of ours was not listening. */
  private byte @Nullable [] crossing;

  LinkSecurityManager(
      Bonds bonds,
      RepeatedAttempts backoff,
      Callable<PairingRandom> randomness,
      SmpChannel channel) {
    this.randomness = randomness;
    this.controller = bonds.controller();
    this.bonds = bonds;
    this.backoff = backoff;
    this.channel = channel;
    this.link = channel.link();
    this.encryption = new LeEncryption(bonds, link);
    channel.onRequest(this::requested);
  }

  LeEncryption encryption() {
    return encryption;
  }

  /** As central, encrypts the new link of a bonded device. */
  void encryptIfBonded() {
    if (link.isCentral()) {
      encryption
          .keyFor(SecurityLevel.ENCRYPTED)
          .ifPresent(key -> begin(() -> encryption.start(key)));
    }
  }

  CompletableFuture<Void> secure(SecurityLevel level) {
    BooleanSupplier met = () -> link.security().level().meets(level);
    if (met.getAsBoolean()) {
      return Futures.done();
    }
    // A central may answer the first request with the encryption that it had begun anyway.
    return unless(met, () -> raise(level))
        .thenCompose(unused -> unless(met, () -> raise(level)))
        .thenRun(
            () ->
                require(
                    met,
                    "the device keeps to a bond that is not authenticated; unpair on both sides"));
  }

  CompletableFuture<Void> bond() {
    BooleanSupplier bonded = () -> bonds.of(link.address()).isPresent();
    return unless(bonded, () -> pair(SecurityLevel.ENCRYPTED))
        .thenRun(() -> require(bonded, "the device pairs, but does not bond"));
  }

  /** Waits for what runs, whose failure is shared, and then starts the procedure if it must. */
  private CompletableFuture<Void> unless(
      BooleanSupplier met, Supplier<CompletableFuture<Void>> procedure) {
    if (running != null) {
      return running.thenCompose(unused -> unless(met, procedure));
    }
    return met.getAsBoolean() ? Futures.done() : begin(procedure);
  }

  private static void require(BooleanSupplier met, String otherwise) {
    if (!met.getAsBoolean()) {
      throw new BluetoothException(Reason.REFUSED, otherwise);
    }
  }

  private CompletableFuture<Void> begin(Supplier<CompletableFuture<Void>> procedure) {
    if (!link.isOpen()) {
      return Futures.failed(Reason.DISCONNECTED, "the link has ended");
    }
    CompletableFuture<Void> outcome = new CompletableFuture<>();
    Registration use = link.use();
    CompletableFuture<Void> tidied =
        outcome.whenComplete(
            (value, failure) -> {
              running = null;
              use.close();
            });
    running = tidied;
    Futures.onFailure(
        outcome, cause -> LOG.log(Level.DEBUG, link.address() + ": " + cause.getMessage()));
    Futures.forward(Futures.attempt(procedure), outcome, Runnable::run);
    return tidied.copy();
  }

  private CompletableFuture<Void> raise(SecurityLevel level) {
    if (!link.isCentral()) {
      return hasBondFor(level) ? askCentral(level) : pair(level);
    }
    // Pairing anew here would let anyone with the device's address replace its bond.
    if (encryption.isKeyMissing()) {
      return CompletableFuture.failedFuture(controller.keyMissing(link.address()));
    }
    return encryption.keyFor(level).map(encryption::start).orElseGet(() -> pair(level));
  }

  private boolean hasBondFor(SecurityLevel level) {
    return bonds
        .of(link.address())
        .filter(bond -> bond.asPeripheral().isPresent())
        .filter(bond -> Bonds.securityOf(bond).level().meets(level))
        .isPresent();
  }

  /** A pairing that we want. */
  private CompletableFuture<Void> pair(SecurityLevel level) {
    if (!controller.policy().allows(link.address(), Bearer.LE)) {
      return Futures.failed(Reason.REFUSED, "the device is not paired");
    }
    CompletableFuture<Void> ready = Futures.done();
    if (level == SecurityLevel.AUTHENTICATED) {
      ready =
          LePairing.capability(controller.questionsAbout(link::address))
              .thenAccept(io -> FeatureExchange.checkAttainable(io, level));
    }
    return ready
        .thenCompose(unused -> awaitBackoff())
        .thenCompose(unused -> link.isCentral() ? initiate(level) : askCentral(level));
  }

  private CompletableFuture<Void> awaitBackoff() {
    Duration wait = backoff.remaining(link.address());
    if (wait.isZero()) {
      return Futures.done();
    }
    CompletableFuture<Void> over = new CompletableFuture<>();
    Registration timer = controller.stack().schedule(wait, () -> over.complete(null));
    return link.during(over).whenComplete((value, failure) -> timer.close());
  }

  private CompletableFuture<Void> initiate(SecurityLevel level) {
    return scored(new LePairing(bonds, channel, encryption, randomness, level).initiate());
  }

  /** 2.4.6. The central answers by encrypting, by pairing or by refusing. */
  private CompletableFuture<Void> askCentral(SecurityLevel level) {
    // Asking for more than a bond that will do has would make the central pair again.
    boolean legacy =
        hasBondFor(level) && !bonds.of(link.address()).orElseThrow().secureConnections();
    int requirements =
        PairingFeatures.BONDING
            | (legacy ? 0 : PairingFeatures.SECURE_CONNECTIONS | PairingFeatures.CT2)
            | (level == SecurityLevel.AUTHENTICATED ? PairingFeatures.MITM : 0);
    byte[] request = crossing;
    if (request != null) {
      crossing = null;
      return respond(request, level);
    }
    return channel
        .run(
            exchange -> {
              exchange.send(Opcode.SECURITY_REQUEST, new byte[] {(byte) requirements});
              return exchange
                  .expect(Opcode.PAIRING_REQUEST)
                  .thenApply(Optional::of)
                  .applyToEither(
                      encryption.next().thenApply(key -> Optional.<byte[]>empty()),
                      answer -> answer);
            })
        .thenCompose(answer -> answer.map(body -> respond(body, level)).orElse(Futures.done()));
  }

  private CompletableFuture<Void> respond(byte[] request, SecurityLevel level) {
    Address device = link.address();
    // Our asking for the bond's key is no leave to replace it.
    if (hasBondFor(level) && !link.isEncrypted() && !controller.policy().isWindowOpen()) {
      controller.counters().add("pairing.not-allowed");
      channel.refuse(FailureReason.PAIRING_NOT_SUPPORTED);
      return CompletableFuture.failedFuture(controller.keyMissing(device));
    }
    if (!admits()) {
      return Futures.failed(Reason.REFUSED, "the device may not pair now");
    }
    return scored(new LePairing(bonds, channel, encryption, randomness, level).respond(request));
  }

  /** Whether a pairing that the peer wants may begin. If not, the peer has been told. */
  private boolean admits() {
    if (!controller.admitsPairing(link.address(), Bearer.LE)) {
      channel.refuse(FailureReason.PAIRING_NOT_SUPPORTED);
      return false;
    }
    if (!backoff.remaining(link.address()).isZero()) {
      controller.counters().add("smp.repeated-attempts");
      channel.refuse(FailureReason.REPEATED_ATTEMPTS);
      return false;
    }
    return true;
  }

  private CompletableFuture<Void> scored(CompletableFuture<Void> pairing) {
    Address device = link.address();
    return pairing.whenComplete(
        (value, failure) -> {
          if (failure == null) {
            backoff.succeeded(device);
          } else if (BluetoothException.from(failure) instanceof PairingFailure refused
              && refused.refusal.isFailedProof()) {
            backoff.failed(device);
          }
        });
  }

  private void requested(Opcode code, byte[] body) {
    if (link.isCentral() != (code == Opcode.SECURITY_REQUEST)) {
      channel.refuse(FailureReason.COMMAND_NOT_SUPPORTED);
    } else if (code == Opcode.SECURITY_REQUEST) {
      securityRequested(body[0]);
    } else if (running == null) {
      begin(() -> respond(body, SecurityLevel.ENCRYPTED));
    } else {
      // We were about to ask for it, or are still writing the last bond.
      if (crossing == null) {
        Futures.settled(running).thenRun(this::takeCrossing);
      } else {
        controller.counters().add("smp.ignored");
      }
      crossing = body;
    }
  }

  private void takeCrossing() {
    byte[] request = crossing;
    crossing = null;
    if (request != null && link.isOpen()) {
      requested(Opcode.PAIRING_REQUEST, request);
    }
  }

  private void securityRequested(int requirements) {
    if (running != null) {
      // What runs is the answer (2.4.6).
      return;
    }
    Optional<LeEncryption.Key> key =
        encryption.keyFor(
            (requirements & PairingFeatures.MITM) != 0
                ? SecurityLevel.AUTHENTICATED
                : SecurityLevel.ENCRYPTED);
    // A legacy key falls short of that request, but must do unless the device may pair now.
    boolean upgrade =
        (requirements & PairingFeatures.SECURE_CONNECTIONS) != 0
            && controller.policy().allows(link.address(), Bearer.LE);
    if (key.isPresent() && (!upgrade || key.get().security().isSecureConnections())) {
      begin(() -> encryption.start(key.get()));
    } else if (admits()) {
      begin(() -> initiate(SecurityLevel.ENCRYPTED));
    }
  }
}

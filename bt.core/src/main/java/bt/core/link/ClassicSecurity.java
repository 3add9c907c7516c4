package bt.core.link;

import static bt.hci.packet.LinkSecurityControl.authenticationRequested;
import static bt.hci.packet.LinkSecurityControl.linkKeyRequestNegativeReply;
import static bt.hci.packet.LinkSecurityControl.linkKeyRequestReply;
import static bt.hci.packet.LinkSecurityControl.readEncryptionKeySize;
import static bt.hci.packet.LinkSecurityControl.setConnectionEncryption;
import static java.util.concurrent.CompletableFuture.completedFuture;

import bt.api.Address;
import bt.api.Bearer;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.SecurityLevel;
import bt.core.device.ControllerInfo;
import bt.core.device.LinkKey;
import bt.core.device.RemoteDevice;
import bt.core.runtime.Futures;
import bt.hci.packet.ConnectionEvent;
import bt.hci.packet.HciException;
import bt.hci.packet.SecurityEvent.AuthenticationComplete;
import bt.hci.packet.SecurityEvent.EncryptionChange;
import bt.hci.packet.SecurityEvent.EncryptionKeyRefreshComplete;
import bt.hci.packet.SecurityEvent.LinkKeyRequest;
import bt.hci.packet.Status;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Authenticates and encrypts Classic links. Either side may begin, or both at once. */
public final class ClassicSecurity {
  /** Shorter keys can be broken as they are used (Core 5.4, Vol 3, Part C, 5.2.2.8). */
  static final int MIN_KEY_SIZE = 7;

  static final Duration COLLISION_PAUSE = Duration.ofSeconds(1);
  private static final int FULL_KEY_SIZE = 16;
  private static final int COLLISION_RETRIES = 3;

  /** One link's progress. */
  private static final class State {
    final Link link;

    /** Completes when the link is encrypted; null while nobody waits for that. */
    @Nullable CompletableFuture<Void> encrypted;

    /** Completes with Authentication Complete; null unless we asked. */
    @Nullable CompletableFuture<Void> authenticated;

    /** The controller has said that encryption is on, though the key may still be unchecked. */
    boolean encrypting;

    /** Without it, even a P-256 key does not make a Secure Connections link. */
    boolean aes;

    State(Link link) {
      this.link = link;
    }
  }

  private final Controller controller;
  private final Links links;
  private final ClassicPairing pairing;
  private final PerLink<State> states;

  public ClassicSecurity(Controller controller, Links links) {
    this.controller = controller;
    this.links = links;
    this.states = new PerLink<>(controller, links);
    // Before the pairing's own handlers, which end the attempt that explains a failure.
    states.on(AuthenticationComplete.class, (state, event) -> authenticated(state, event.status()));
    this.pairing = new ClassicPairing(controller, links);
    controller.on(LinkKeyRequest.class, event -> tellKey(event.address()));
    states.on(EncryptionChange.class, this::encryptionChanged);
    states.on(
        ConnectionEvent.ConnectionComplete.class,
        (state, event) -> {
          // Devices from before 2.1 may encrypt while the link is made.
          if (event.status().isSuccess() && event.acl() && event.encrypted()) {
            checkKeySize(state);
          }
        });
    states.on(
        EncryptionKeyRefreshComplete.class, (state, event) -> refreshed(state, event.status()));
    links.onOpen(this::follow);
  }

  /** Encrypts the link, unless it is. Pairs first if there is no key and policy allows it. */
  public CompletableFuture<Void> secure(Link link) {
    return states.ask(link, this::begin);
  }

  /** Like {@link #secure(Link)}, but fails if the key is not good enough for the level. */
  public CompletableFuture<Void> secure(Link link, SecurityLevel level) {
    return (level == SecurityLevel.OPEN ? Futures.done() : secure(link))
        .thenCompose(
            unused ->
                link.security().level().meets(level)
                    ? Futures.done()
                    : Futures.failed(
                        Reason.REFUSED,
                        "the bond is not authenticated; unpair, and pair again with a passkey or a comparison"));
  }

  /** Pairs over the link, and completes when the bond is on disk. Policy must allow it. */
  public CompletableFuture<Void> bond(Link link) {
    Address device = link.address();
    pairing.dropPassingKey(device);
    CompletableFuture<Void> paired =
        states.ask(link, link.isEncrypted() ? this::authenticate : this::begin);
    return paired
        .thenCompose(unused -> pairing.underWay(device).orElse(Futures.done()))
        .thenCompose(
            unused ->
                controller.device(device).linkKey().isPresent()
                    ? controller.stack().adopt(controller.device(device).document().sync())
                    : Futures.failed(Reason.FAILED, "the controller made no link key"));
  }

  /** Whether the device's bond was made on this link. */
  public boolean hasNewKey(Link link) {
    return pairing.isNewlyBonded(link.address());
  }

  /** Completes once {@link Link#security} reflects what the controller has reported so far. */
  public CompletableFuture<Void> keyChecked(Link link) {
    return states
        .find(link)
        .filter(state -> state.encrypting)
        .map(this::begin)
        .orElse(Futures.done());
  }

  private void follow(Link link) {
    if (link.bearer() == Bearer.CLASSIC) {
      states.put(link, new State(link));
    }
  }

  private void tellKey(Address device) {
    Optional<LinkKey> key = pairing.keyFor(device);
    controller.send(
        key.isPresent()
            ? linkKeyRequestReply(device, key.get().value())
            : linkKeyRequestNegativeReply(device));
  }

  private CompletableFuture<Void> begin(State state) {
    Link link = state.link;
    if (link.isEncrypted()) {
      return Futures.done();
    }
    if (state.encrypted != null) {
      return state.encrypted.copy();
    }
    Address device = link.address();
    Optional<CompletableFuture<Void>> peersPairing = pairing.underWay(device);
    if (!state.encrypting
        && peersPairing.isEmpty()
        && pairing.keyFor(device).isEmpty()
        && !controller.policy().allows(device, Bearer.CLASSIC)) {
      return Futures.failed(Reason.REFUSED, "the device is not paired");
    }
    CompletableFuture<Void> result = awaiting(link, "encryption");
    state.encrypted = result;
    CompletableFuture<Void> tidied = Futures.tidied(result, () -> state.encrypted = null);
    Futures.onFailure(
        peersPairing
            .orElse(Futures.done())
            .thenRun(() -> encrypt(state, result, COLLISION_RETRIES)),
        result::completeExceptionally);
    return tidied;
  }

  private void encrypt(State state, CompletableFuture<Void> result, int retries) {
    if (result.isDone() || state.encrypting) {
      return;
    }
    CompletableFuture<?> asked =
        authenticate(state)
            .thenCompose(
                unused ->
                    state.encrypting
                        ? completedFuture(Status.SUCCESS)
                        : controller.send(setConnectionEncryption(state.link.handle())));
    Futures.onFailure(
        asked,
        cause -> {
          if (retries > 0 && isCollision(cause)) {
            // The peer is doing the same, and will most likely have finished by then.
            controller.stack().schedule(COLLISION_PAUSE, () -> encrypt(state, result, retries - 1));
          } else if (!state.encrypting) {
            result.completeExceptionally(cause);
          }
        });
  }

  private CompletableFuture<Void> awaiting(Link link, String awaited) {
    return link.during(
        controller.stack().deadline(new CompletableFuture<>(), ClassicPairing.LIMIT, awaited));
  }

  private static boolean isCollision(BluetoothException cause) {
    return HciException.has(
        cause,
        Status.TRANSACTION_COLLISION,
        Status.DIFFERENT_TRANSACTION_COLLISION,
        Status.COMMAND_DISALLOWED);
  }

  private CompletableFuture<Void> authenticate(State state) {
    CompletableFuture<Void> result = awaiting(state.link, "authentication");
    state.authenticated = result;
    Futures.onFailure(
        controller.send(authenticationRequested(state.link.handle())),
        result::completeExceptionally);
    return result;
  }

  private void authenticated(State state, Status status) {
    CompletableFuture<Void> asked = state.authenticated;
    state.authenticated = null;
    if (asked == null) {
      return;
    }
    Address device = state.link.address();
    boolean usedBond =
        controller.device(device).linkKey().isPresent() && pairing.underWay(device).isEmpty();
    if (status.isSuccess()) {
      asked.complete(null);
    } else if (usedBond && status.equals(Status.KEY_MISSING)) {
      asked.completeExceptionally(controller.keyMissing(device));
    } else {
      asked.completeExceptionally(
          new HciException(
              usedBond ? "the stored key was not accepted" : "pairing failed", status));
    }
  }

  private void encryptionChanged(State state, EncryptionChange event) {
    CompletableFuture<Void> waiting = state.encrypted;
    if (event.status().isSuccess() && event.enabled()) {
      state.aes = event.isClassicAes();
      checkKeySize(state);
    } else if (event.status().isSuccess() && state.encrypting) {
      // Its channels were promised encryption.
      refuse(state, "the device turned encryption off");
    } else if (waiting != null && !state.encrypting) {
      HciException cause = new HciException("encryption failed", event.status());
      if (isCollision(cause)) {
        controller.stack().schedule(COLLISION_PAUSE, () -> encrypt(state, waiting, 0));
      } else {
        waiting.completeExceptionally(cause);
      }
    }
  }

  private void refreshed(State state, Status status) {
    if (status.isSuccess()) {
      checkKeySize(state);
      return;
    }
    // A refresh pauses encryption, and nothing says that it has resumed.
    HciException cause = new HciException("the encryption key was not refreshed", status);
    if (state.encrypting && !isCollision(cause)) {
      refuse(state, cause);
    }
  }

  private void checkKeySize(State state) {
    state.encrypting = true;
    CompletableFuture<Integer> size =
        controller.info().has(ControllerInfo.OptionalCommand.READ_ENCRYPTION_KEY_SIZE)
            ? controller.send(readEncryptionKeySize(state.link.handle()))
            : completedFuture(FULL_KEY_SIZE);
    Futures.onFailure(size, cause -> refuse(state, cause));
    size.thenAccept(bytes -> keySizeRead(state, bytes));
  }

  private void keySizeRead(State state, int bytes) {
    Link link = state.link;
    Optional<LinkKey> key = pairing.keyFor(link.address());
    // The link's channels were opened on the strength of the key that it had.
    if (bytes < Math.max(MIN_KEY_SIZE, link.security().keySize())) {
      refuse(state, "the device chose an encryption key of only " + bytes + " bytes");
    } else if (key.isEmpty() || links.endOf(link).isPresent()) {
      // A link is ended when its new key is refused, which the stored key must not vouch for.
      refuse(state, "the link was encrypted with a key that was not accepted");
    } else {
      RemoteDevice device = controller.device(link.address());
      link.setSecurity(
          SecurityProperties.encrypted(
              bytes,
              key.get().isAuthenticated(),
              key.get().isSecureConnections() && state.aes,
              device.linkKey().isPresent()));
      device.setKeyMissing(false);
      Optional.ofNullable(state.encrypted).ifPresent(waiting -> waiting.complete(null));
    }
  }

  private void refuse(State state, String cause) {
    refuse(state, new BluetoothException(Reason.REFUSED, cause));
  }

  private void refuse(State state, BluetoothException cause) {
    state.link.setSecurity(SecurityProperties.NONE);
    Optional.ofNullable(state.encrypted).ifPresent(waiting -> waiting.completeExceptionally(cause));
    links.refuseEncryption(state.link);
  }
}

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
import bt.core.runtime.Futures;
import bt.hci.host.Hci;
import bt.hci.packet.ConnectionEvent;
import bt.hci.packet.HciException;
import bt.hci.packet.SecurityEvent;
import bt.hci.packet.SecurityEvent.AuthenticationComplete;
import bt.hci.packet.SecurityEvent.EncryptionChange;
import bt.hci.packet.SecurityEvent.LinkKeyRequest;
import bt.hci.packet.Status;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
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
    /** Completes when the link is encrypted; null while nobody waits for that. */
    @Nullable CompletableFuture<Void> encrypted;

    /** Completes with Authentication Complete; null unless we asked. */
    @Nullable CompletableFuture<Void> authenticated;

    /** The controller has said that encryption is on, though the key may still be unchecked. */
    boolean encrypting;

    /** Without it, even a P-256 key does not make a Secure Connections link. */
    boolean aes;
  }

  private final Controller controller;
  private final Hci hci;
  private final Links links;
  private final ClassicPairing pairing;
  private final Map<Link, State> states = new HashMap<>();

  public ClassicSecurity(Controller controller, Links links) {
    this.controller = controller;
    this.hci = controller.hci();
    this.links = links;
    // Before the pairing's own handlers, which end the attempt that explains a failure.
    hci.on(
        AuthenticationComplete.class,
        event ->
            withLink(event.handle(), (link, state) -> authenticated(link, state, event.status())));
    this.pairing = new ClassicPairing(controller, links);
    hci.on(LinkKeyRequest.class, event -> tellKey(event.address()));
    hci.on(
        EncryptionChange.class,
        event -> withLink(event.handle(), (link, state) -> encryptionChanged(link, state, event)));
    hci.on(
        ConnectionEvent.ConnectionComplete.class,
        event -> {
          // Devices from before 2.1 may encrypt while the link is made.
          if (event.status().isSuccess() && event.acl() && event.encrypted()) {
            withLink(event.handle(), this::checkKeySize);
          }
        });
    hci.on(
        SecurityEvent.EncryptionKeyRefreshComplete.class,
        event -> withLink(event.handle(), (link, state) -> refreshed(link, state, event.status())));
    links.onOpen(this::follow);
  }

  /** Encrypts the link, unless it is. Pairs first if there is no key and policy allows it. */
  public CompletableFuture<Void> secure(Link link) {
    State state = states.get(link);
    if (state == null) {
      return Futures.failed(Reason.DISCONNECTED, "the link has ended");
    }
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
    CompletableFuture<Void> result =
        link.during(
            controller
                .stack()
                .deadline(new CompletableFuture<>(), ClassicPairing.LIMIT, "encryption"));
    state.encrypted = result;
    CompletableFuture<Void> tidied = Futures.tidied(result, () -> state.encrypted = null);
    Futures.onFailure(
        peersPairing
            .orElse(Futures.done())
            .thenRun(() -> encrypt(link, state, result, COLLISION_RETRIES)),
        result::completeExceptionally);
    return tidied;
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
    State state = states.get(link);
    pairing.dropPassingKey(device);
    CompletableFuture<Void> paired =
        state != null && link.isEncrypted() ? authenticate(link, state) : secure(link);
    return paired
        .thenCompose(unused -> pairing.underWay(device).orElse(Futures.done()))
        .thenCompose(
            unused ->
                controller.devices().get(device).linkKey().isPresent()
                    ? controller.stack().adopt(controller.devices().get(device).document().sync())
                    : Futures.failed(Reason.FAILED, "the controller made no link key"));
  }

  /** Whether the device's bond was made on this link. */
  public boolean hasNewKey(Link link) {
    return pairing.isNewlyBonded(link.address());
  }

  /** Completes once {@link Link#security} reflects what the controller has reported so far. */
  public CompletableFuture<Void> keyChecked(Link link) {
    State state = states.get(link);
    return state != null && state.encrypting ? secure(link) : Futures.done();
  }

  private void follow(Link link) {
    if (link.bearer() == Bearer.CLASSIC) {
      states.put(link, new State());
      link.onClose(cause -> states.remove(link));
    }
  }

  private void withLink(int handle, BiConsumer<Link, State> action) {
    links
        .find(handle)
        .ifPresent(
            link ->
                Optional.ofNullable(states.get(link))
                    .ifPresent(state -> action.accept(link, state)));
  }

  private void tellKey(Address device) {
    Optional<LinkKey> key = pairing.keyFor(device);
    hci.send(
        key.isPresent()
            ? linkKeyRequestReply(device, key.get().value())
            : linkKeyRequestNegativeReply(device));
  }

  private void encrypt(Link link, State state, CompletableFuture<Void> result, int retries) {
    if (result.isDone() || state.encrypting) {
      return;
    }
    CompletableFuture<?> asked =
        authenticate(link, state)
            .thenCompose(
                unused ->
                    state.encrypting
                        ? completedFuture(Status.SUCCESS)
                        : hci.send(setConnectionEncryption(link.handle())));
    Futures.onFailure(
        asked,
        cause -> {
          if (retries > 0 && isCollision(cause)) {
            // The peer is doing the same, and will most likely have finished by then.
            controller
                .stack()
                .schedule(COLLISION_PAUSE, () -> encrypt(link, state, result, retries - 1));
          } else if (!state.encrypting) {
            result.completeExceptionally(cause);
          }
        });
  }

  private static boolean isCollision(BluetoothException cause) {
    return HciException.has(
        cause,
        Status.TRANSACTION_COLLISION,
        Status.DIFFERENT_TRANSACTION_COLLISION,
        Status.COMMAND_DISALLOWED);
  }

  private CompletableFuture<Void> authenticate(Link link, State state) {
    CompletableFuture<Void> result =
        link.during(
            controller
                .stack()
                .deadline(new CompletableFuture<>(), ClassicPairing.LIMIT, "authentication"));
    state.authenticated = result;
    Futures.onFailure(
        hci.send(authenticationRequested(link.handle())), result::completeExceptionally);
    return result;
  }

  private void authenticated(Link link, State state, Status status) {
    CompletableFuture<Void> asked = state.authenticated;
    state.authenticated = null;
    if (asked == null) {
      return;
    }
    Address device = link.address();
    boolean usedBond =
        controller.devices().get(device).linkKey().isPresent()
            && pairing.underWay(device).isEmpty();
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

  private void encryptionChanged(Link link, State state, EncryptionChange event) {
    CompletableFuture<Void> waiting = state.encrypted;
    if (event.status().isSuccess() && event.enabled()) {
      state.aes = event.isClassicAes();
      checkKeySize(link, state);
    } else if (event.status().isSuccess() && state.encrypting) {
      // Its channels were promised encryption.
      refuse(
          link, state, new BluetoothException(Reason.REFUSED, "the device turned encryption off"));
    } else if (waiting != null && !state.encrypting) {
      HciException cause = new HciException("encryption failed", event.status());
      if (isCollision(cause)) {
        controller.stack().schedule(COLLISION_PAUSE, () -> encrypt(link, state, waiting, 0));
      } else {
        waiting.completeExceptionally(cause);
      }
    }
  }

  private void refreshed(Link link, State state, Status status) {
    if (status.isSuccess()) {
      checkKeySize(link, state);
      return;
    }
    // A refresh pauses encryption, and nothing says that it has resumed.
    HciException cause = new HciException("the encryption key was not refreshed", status);
    if (state.encrypting && !isCollision(cause)) {
      refuse(link, state, cause);
    }
  }

  private void checkKeySize(Link link, State state) {
    state.encrypting = true;
    CompletableFuture<Integer> size =
        controller.info().has(ControllerInfo.OptionalCommand.READ_ENCRYPTION_KEY_SIZE)
            ? hci.send(readEncryptionKeySize(link.handle()))
            : completedFuture(FULL_KEY_SIZE);
    Futures.onFailure(size, cause -> refuse(link, state, cause));
    size.thenAccept(
        bytes -> {
          // The link's channels were opened on the strength of the key that it had.
          if (bytes < Math.max(MIN_KEY_SIZE, link.security().keySize())) {
            refuse(
                link,
                state,
                new BluetoothException(
                    Reason.REFUSED,
                    "the device chose an encryption key of only " + bytes + " bytes"));
          } else if (pairing.keyFor(link.address()).isEmpty() || links.endOf(link).isPresent()) {
            // A link is ended when its new key is refused, which the stored key must not vouch for.
            refuse(
                link,
                state,
                new BluetoothException(
                    Reason.REFUSED, "the link was encrypted with a key that was not accepted"));
          } else {
            LinkKey key = pairing.keyFor(link.address()).orElseThrow();
            link.setSecurity(
                Protection.encrypted(
                    bytes,
                    key.isAuthenticated(),
                    key.isSecureConnections() && state.aes,
                    controller.devices().get(link.address()).linkKey().isPresent()));
            controller.devices().get(link.address()).setKeyMissing(false);
            Optional.ofNullable(state.encrypted).ifPresent(waiting -> waiting.complete(null));
          }
        });
  }

  private void refuse(Link link, State state, BluetoothException cause) {
    controller.counters().add("link.encryption-refused");
    link.setSecurity(Protection.NONE);
    Optional.ofNullable(state.encrypted).ifPresent(waiting -> waiting.completeExceptionally(cause));
    links.disconnect(link, Status.AUTHENTICATION_FAILURE);
  }
}

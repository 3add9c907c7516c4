package bt.core.smp;

import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.SecurityLevel;
import bt.core.device.LeBond;
import bt.core.device.LeBond.LongTermKey;
import bt.core.link.Controller;
import bt.core.link.Link;
import bt.core.link.SecurityProperties;
import bt.core.runtime.Futures;
import bt.hci.packet.HciException;
import bt.hci.packet.LeEvent;
import bt.hci.packet.LeLinkControl;
import bt.hci.packet.Status;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Gives the controller an LE link's key, and keeps the link's {@link SecurityProperties} true
 * (2.4.4).
 */
final class LeEncryption {
  /** A key, and what the link has while it is encrypted with it. */
  record Key(LongTermKey secret, SecurityProperties security) {}

  private final Controller controller;
  private final Bonds bonds;
  private final Link link;

  /** From a pairing on this link. */
  private @Nullable Key paired;

  /** With the controller, which has yet to report on it. */
  private @Nullable Key offered;

  private CompletableFuture<Key> next = new CompletableFuture<>();
  private boolean keyMissing;

  LeEncryption(Bonds bonds, Link link) {
    this.controller = bonds.controller();
    this.bonds = bonds;
    this.link = link;
    link.onClose(cause -> fail(explain(cause)));
  }

  /** Whether the peripheral has said, on this link, that it lacks the bond's key. */
  boolean isKeyMissing() {
    return keyMissing;
  }

  /** The key with which we can encrypt as central, if it gives the level. */
  Optional<Key> keyFor(SecurityLevel level) {
    return Optional.ofNullable(paired)
        .or(() -> stored(LeBond::asCentral))
        .filter(key -> !keyMissing && key.security().level().meets(level));
  }

  /** The outcome of the next attempt to encrypt, whoever makes it. */
  CompletableFuture<Key> next() {
    return next.copy();
  }

  /** As central, encrypts or refreshes. */
  CompletableFuture<Void> start(Key key) {
    CompletableFuture<Void> result = next.thenRun(() -> {});
    offered = key;
    LongTermKey secret = key.secret();
    Futures.onFailure(
        controller.send(
            LeLinkControl.leEnableEncryption(
                link.handle(), secret.random(), secret.diversifier(), secret.value())),
        this::fail);
    Futures.onFailure(
        controller.stack().deadline(result, Exchange.LIMIT, "encryption"),
        cause -> {
          if (cause.reason() == Reason.TIMEOUT) {
            bonds.links().refuseEncryption(link);
          }
        });
    return result;
  }

  /** Completes when the link is encrypted with the key that a pairing has just made. */
  CompletableFuture<Void> useNew(Key key) {
    paired = key;
    if (link.isCentral()) {
      return start(key);
    }
    return next.thenAccept(
        used -> {
          if (!used.equals(key)) {
            throw FailureReason.UNSPECIFIED.because(
                "the device encrypted with an old key while pairing");
          }
        });
  }

  /** The pairing's keys are stored now. */
  void bonded(LeBond bond) {
    SecurityProperties security = Bonds.securityOf(bond);
    // A central may still refresh with the short-term key; we have the bond for that.
    paired = paired == null || link.isCentral() ? null : new Key(paired.secret(), security);
    keyMissing = false;
    link.setSecurity(security);
  }

  void keyRequested(LeEvent.LeLongTermKeyRequest request) {
    Optional<Key> match =
        Stream.concat(Stream.ofNullable(paired), stored(LeBond::asPeripheral).stream())
            .filter(key -> key.secret().diversifier() == request.diversifier())
            .filter(key -> key.secret().random() == request.random())
            .findFirst();
    if (match.isPresent()) {
      offered = match.get();
      controller.send(
          LeLinkControl.leLongTermKeyRequestReply(link.handle(), match.get().secret().value()));
    } else {
      controller.counters().add("smp.unknown-key");
      controller.send(LeLinkControl.leLongTermKeyRequestNegativeReply(link.handle()));
      fail(
          new BluetoothException(
              Reason.REFUSED,
              "the device uses a bond that this side does not have; unpair on the device"));
    }
  }

  /** Takes an Encryption Change or a Key Refresh Complete. */
  void changed(Status status, boolean enabled) {
    Key key = offered;
    if (bonds.links().endOf(link).isPresent()) {
      return; // Perhaps over this very key, which must then open nothing.
    }
    if (status.isSuccess() && enabled && key != null) {
      offered = null;
      if (key.security().isBonded()) {
        controller.device(link.address()).setKeyMissing(false);
      }
      link.setSecurity(key.security());
      takeNext().complete(key);
    } else if (!status.isSuccess() || !enabled) {
      boolean wasEncrypted = link.isEncrypted();
      link.setSecurity(SecurityProperties.NONE);
      fail(
          status.isSuccess()
              ? new BluetoothException(Reason.REFUSED, "the device turned encryption off")
              : explain(new HciException("encryption failed", status)));
      if (wasEncrypted) {
        // Its channels were promised encryption.
        bonds.links().refuseEncryption(link);
      }
    }
  }

  private Optional<Key> stored(Function<LeBond, Optional<LongTermKey>> role) {
    return bonds
        .of(link.address())
        .flatMap(bond -> role.apply(bond).map(key -> new Key(key, Bonds.securityOf(bond))));
  }

  /** Some controllers report a missing key, and all a wrong one, by ending the link. */
  private BluetoothException explain(BluetoothException failure) {
    Throwable status = Objects.requireNonNullElse(failure.getCause(), failure);
    if (offered == null || !offered.security().isBonded()) {
      return failure;
    }
    if (HciException.has(status, Status.KEY_MISSING)) {
      keyMissing = true;
      return controller.keyMissing(link.address());
    }
    if (HciException.has(status, Status.MIC_FAILURE)) {
      controller.counters().add("smp.wrong-key");
      return new BluetoothException(
          Reason.REFUSED,
          "the device has a different key: %s; unpair it and pair again"
              .formatted(Status.MIC_FAILURE));
    }
    return failure;
  }

  private void fail(BluetoothException cause) {
    offered = null;
    takeNext().completeExceptionally(cause);
  }

  private CompletableFuture<Key> takeNext() {
    CompletableFuture<Key> taken = next;
    next = new CompletableFuture<>();
    return taken;
  }
}

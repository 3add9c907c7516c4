package bt.core.link;

import static bt.hci.packet.LinkSecurityControl.ioCapabilityRequestNegativeReply;
import static bt.hci.packet.LinkSecurityControl.ioCapabilityRequestReply;
import static bt.hci.packet.LinkSecurityControl.pinCodeRequestNegativeReply;
import static bt.hci.packet.LinkSecurityControl.pinCodeRequestReply;
import static bt.hci.packet.LinkSecurityControl.remoteOobDataRequestNegativeReply;
import static bt.hci.packet.LinkSecurityControl.userConfirmationRequestNegativeReply;
import static bt.hci.packet.LinkSecurityControl.userConfirmationRequestReply;
import static bt.hci.packet.LinkSecurityControl.userPasskeyRequestNegativeReply;
import static bt.hci.packet.LinkSecurityControl.userPasskeyRequestReply;
import static java.util.concurrent.CompletableFuture.completedFuture;

import bt.api.Address;
import bt.api.Bearer;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.Registration;
import bt.api.adapter.PairingAgent.IoCapability;
import bt.core.device.LinkKey;
import bt.core.device.PairingQuestions;
import bt.core.runtime.Futures;
import bt.hci.packet.HciCommand;
import bt.hci.packet.HciException;
import bt.hci.packet.SecurityEvent.AuthenticationComplete;
import bt.hci.packet.SecurityEvent.IoCapabilityRequest;
import bt.hci.packet.SecurityEvent.IoCapabilityResponse;
import bt.hci.packet.SecurityEvent.LinkKeyNotification;
import bt.hci.packet.SecurityEvent.PinCodeRequest;
import bt.hci.packet.SecurityEvent.RemoteOobDataRequest;
import bt.hci.packet.SecurityEvent.SimplePairingComplete;
import bt.hci.packet.SecurityEvent.UserConfirmationRequest;
import bt.hci.packet.SecurityEvent.UserPasskeyNotification;
import bt.hci.packet.SecurityEvent.UserPasskeyRequest;
import bt.hci.packet.Status;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Answers the controller's pairing questions, for Simple Pairing and PINs, and stores the key. A
 * device is BONDING from the first question that policy lets through until its key is on disk or
 * the pairing fails. Controllers skip questions, so policy is checked at every one.
 */
public final class ClassicPairing {
  static final Duration LIMIT = Duration.ofSeconds(90);

  private static final class Attempt {
    final CompletableFuture<Void> result = new CompletableFuture<>();
    final PairingQuestions questions;
    @Nullable IoCapability peerCapability;
    OptionalInt peerRequirements = OptionalInt.empty();
    boolean hasKey;

    Attempt(PairingQuestions questions) {
      this.questions = questions;
    }
  }

  private final Controller controller;
  private final Links links;
  private final Map<Address, Attempt> attempts = new HashMap<>();

  /** Keys of pairings without bonding, which last as long as their link. */
  private final Map<Address, LinkKey> passingKeys = new HashMap<>();

  /** Devices that have bonded on their present link. */
  private final Set<Address> newlyBonded = new HashSet<>();

  public ClassicPairing(Controller controller, Links links) {
    this.controller = controller;
    this.links = links;
    controller.on(IoCapabilityResponse.class, this::peerCapability);
    controller.on(IoCapabilityRequest.class, event -> tellCapability(event.address()));
    controller.on(UserConfirmationRequest.class, this::confirm);
    controller.on(UserPasskeyRequest.class, event -> tellPasskey(event.address()));
    controller.on(UserPasskeyNotification.class, this::showPasskey);
    controller.on(PinCodeRequest.class, event -> tellPin(event.address()));
    controller.on(
        RemoteOobDataRequest.class,
        event -> controller.send(remoteOobDataRequestNegativeReply(event.address())));
    controller.on(
        SimplePairingComplete.class, event -> failUnlessSuccess(event.address(), event.status()));
    controller.on(
        AuthenticationComplete.class,
        event ->
            links
                .find(event.handle())
                .ifPresent(link -> failUnlessSuccess(link.address(), event.status())));
    controller.on(LinkKeyNotification.class, this::keyMade);
    links.onOpen(this::follow);
    controller.onGone(
        cause -> List.copyOf(attempts.keySet()).forEach(device -> fail(device, cause)));
  }

  /** The key with which to authenticate the device. */
  Optional<LinkKey> keyFor(Address device) {
    return controller
        .devices()
        .linkKeyOf(device)
        .or(() -> Optional.ofNullable(passingKeys.get(device)));
  }

  /** The outcome of the pairing that is under way, if one is. */
  Optional<CompletableFuture<Void>> underWay(Address device) {
    return Optional.ofNullable(attempts.get(device)).map(attempt -> attempt.result);
  }

  boolean isNewlyBonded(Address device) {
    return newlyBonded.contains(device);
  }

  /** So that the next authentication pairs again, and bonds. */
  void dropPassingKey(Address device) {
    passingKeys.remove(device);
  }

  private void follow(Link link) {
    if (link.bearer() == Bearer.CLASSIC) {
      link.onClose(
          cause -> {
            dropPassingKey(link.address());
            newlyBonded.remove(link.address());
            fail(link.address(), cause);
          });
    }
  }

  /** The device's pairing, which begins now if policy allows it. */
  private Optional<Attempt> attempt(Address device) {
    Attempt running = attempts.get(device);
    if (running != null) {
      return Optional.of(running);
    }
    if (!controller.admitsPairing(device, Bearer.CLASSIC)) {
      return Optional.empty();
    }
    Attempt attempt = new Attempt(controller.questionsAbout(() -> device));
    attempts.put(device, attempt);
    controller.device(device).setPairing(true);
    Registration use = links.find(device, Bearer.CLASSIC).map(Link::use).orElse(() -> {});
    controller.stack().deadline(attempt.result, LIMIT, "the end of the pairing");
    attempt.result.whenComplete(
        (value, failure) -> {
          attempts.remove(device);
          use.close();
          controller.device(device).setPairing(false);
          attempt.questions.finished(failure == null);
        });
    return Optional.of(attempt);
  }

  /** Sends the agent's answer, or the refusal if there is none or policy forbids the pairing. */
  private <T> void answer(
      Address device,
      Function<Attempt, CompletableFuture<Optional<T>>> ask,
      BiFunction<Attempt, T, HciCommand<Status>> reply,
      HciCommand<Status> refusal) {
    Attempt attempt = attempt(device).orElse(null);
    if (attempt == null) {
      controller.send(refusal);
      return;
    }
    ask.apply(attempt)
        .thenAccept(
            given -> {
              if (attempt.result.isDone()) {
                return;
              }
              controller.send(given.map(answer -> reply.apply(attempt, answer)).orElse(refusal));
              if (given.isEmpty()) {
                fail(device, "the pairing was declined on this side");
              }
            });
  }

  private void peerCapability(IoCapabilityResponse event) {
    Attempt attempt = attempt(event.address()).orElse(null);
    if (attempt != null) {
      attempt.peerCapability = SimplePairing.capability(event.ioCapability());
      attempt.peerRequirements = OptionalInt.of(event.requirements());
    }
  }

  private void tellCapability(Address device) {
    answer(
        device,
        attempt -> attempt.questions.ioCapability(),
        (attempt, ours) ->
            ioCapabilityRequestReply(
                device,
                SimplePairing.code(ours),
                SimplePairing.requirements(ours, attempt.peerCapability, attempt.peerRequirements)),
        ioCapabilityRequestNegativeReply(device, Status.PAIRING_NOT_ALLOWED));
  }

  private void confirm(UserConfirmationRequest event) {
    Address device = event.address();
    answer(
        device,
        attempt ->
            attempt
                .questions
                .ioCapability()
                .thenCompose(ours -> askToConfirm(attempt, ours, event))
                .thenApply(yes -> Optional.of(device).filter(unused -> yes)),
        (attempt, confirmed) -> userConfirmationRequestReply(confirmed),
        userConfirmationRequestNegativeReply(device));
  }

  private CompletableFuture<Boolean> askToConfirm(
      Attempt attempt, Optional<IoCapability> ours, UserConfirmationRequest event) {
    if (ours.isEmpty()) {
      return completedFuture(false);
    }
    if (SimplePairing.bothShowNumber(ours.get(), attempt.peerCapability)) {
      if (ours.get() != IoCapability.DISPLAY_ONLY) {
        return attempt.questions.confirm(event.value());
      }
      attempt.questions.display(event.value());
    }
    return controller.policy().isInvited(event.address(), Bearer.CLASSIC)
        ? completedFuture(true)
        : attempt.questions.authorize();
  }

  private void tellPasskey(Address device) {
    answer(
        device,
        attempt -> attempt.questions.requestPasskey(),
        (attempt, passkey) -> userPasskeyRequestReply(device, passkey),
        userPasskeyRequestNegativeReply(device));
  }

  private void showPasskey(UserPasskeyNotification event) {
    attempt(event.address()).ifPresent(attempt -> attempt.questions.display(event.passkey()));
  }

  private void tellPin(Address device) {
    answer(
        device,
        attempt -> attempt.questions.requestPin(),
        (attempt, pin) -> pinCodeRequestReply(device, pin),
        pinCodeRequestNegativeReply(device));
  }

  private void keyMade(LinkKeyNotification event) {
    Address device = event.address();
    Optional<LinkKey> stored = controller.devices().linkKeyOf(device);
    boolean changed = event.keyType() == LinkKey.CHANGED;
    if (Arrays.equals(event.key(), new byte[event.key().length])) {
      refuseKey(device, "the pairing gave a key of zeros, which proves nothing");
      return;
    }
    if (changed && !attempts.containsKey(device)) {
      stored.ifPresent(old -> controller.device(device).bond(new LinkKey(event.key(), old.type())));
      passingKeys.computeIfPresent(device, (unused, old) -> new LinkKey(event.key(), old.type()));
      return;
    }
    // Some controllers call the key of a PIN pairing changed. It has none of the old one's
    // strength.
    LinkKey key = new LinkKey(event.key(), changed ? LinkKey.COMBINATION : event.keyType());
    Optional<Attempt> attempt = attempt(device);
    boolean downgrade = stored.filter(key::isWeakerThan).isPresent();
    if (attempt.isEmpty() || key.isDebug() || downgrade) {
      refuseKey(
          device,
          downgrade
              ? "the new key is weaker than the stored one; unpair the device first"
              : "the device is in debug mode, in which anyone can read its key");
      return;
    }
    keep(device, key, attempt.get(), stored.isPresent());
  }

  private void refuseKey(Address device, String cause) {
    controller.counters().add("pairing.key-refused");
    fail(device, cause);
    links
        .find(device, Bearer.CLASSIC)
        .ifPresent(link -> links.disconnect(link, Status.AUTHENTICATION_FAILURE));
  }

  private void keep(Address device, LinkKey key, Attempt attempt, boolean wasBonded) {
    attempt.hasKey = true;
    if (wasBonded
        || controller.policy().isInvited(device, Bearer.CLASSIC)
        || attempt.peerRequirements.stream().allMatch(SimplePairing::asksToBond)) {
      links.find(device, Bearer.CLASSIC).ifPresent(link -> newlyBonded.add(device));
      Futures.forward(controller.device(device).bond(key), attempt.result, controller.stack());
    } else {
      passingKeys.put(device, key);
      attempt.result.complete(null);
    }
  }

  private void failUnlessSuccess(Address device, Status status) {
    if (!status.isSuccess()) {
      fail(device, new HciException("pairing failed", status));
    }
  }

  private void fail(Address device, String cause) {
    fail(device, new BluetoothException(Reason.REFUSED, cause));
  }

  private void fail(Address device, BluetoothException cause) {
    Attempt attempt = attempts.get(device);
    if (attempt != null && !attempt.hasKey) {
      attempt.result.completeExceptionally(cause);
    }
  }
}

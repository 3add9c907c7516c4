package bt.profile.gatt.server;

import bt.api.Address;
import bt.api.Alarm;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.gatt.Characteristic;
import bt.api.gatt.Outbox;
import bt.api.profile.Guarded;
import bt.api.profile.ProfileContext;
import bt.profile.gatt.att.Types;
import bt.profile.gatt.server.Sender.Confirmation;
import bt.profile.gatt.server.Sender.Subscriber;
import java.time.Duration;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Moves one characteristic's values from its outbox to its subscribers. A value waits until all who
 * get it have room, but one that keeps another waiting for {@link #PATIENCE} is left behind.
 */
final class Notifier {
  private static final Duration PATIENCE = Duration.ofSeconds(1);

  /** Of futures that are taken and not complete. It leaves room to fail a whole outbox. */
  private static final int RESULT_LIMIT = Guarded.QUEUE_LIMIT - Outbox.LIMIT;

  private final ProfileContext context;
  private final String adapterId;
  private final Guarded<?> service;
  private final Supplier<List<Sender>> clients;
  private final Characteristic characteristic;
  private final CharacteristicKey key;
  private final int handle;

  /** Futures complete apart from the service's calls, so that a handler may wait for one. */
  private final Guarded<?> results;

  private final Alarm patience;
  private final Alarm announceAgain;
  private final Set<Address> announced = new HashSet<>();
  private List<Subscriber> subscribers = List.of();
  private Outbox outbox;
  private int unconfirmed;
  private boolean closed;
  private boolean pumpPending;
  private boolean windingDown;

  Notifier(
      ProfileContext context,
      Guarded<?> service,
      Supplier<List<Sender>> clients,
      Characteristic characteristic,
      CharacteristicKey key,
      int handle) {
    this.context = context;
    this.service = service;
    this.clients = clients;
    this.characteristic = characteristic;
    this.key = key;
    this.handle = handle;
    adapterId = context.adapter().id();
    results = context.guard(characteristic, "what follows a send of " + name());
    patience = new Alarm(context.scheduler(), this::losePatience);
    announceAgain = new Alarm(context.scheduler(), this::announce);
    outbox = characteristic.outbox(adapterId);
  }

  /**
   * Takes a write of the client configuration. No value overtakes its response: they come later.
   */
  void configure(ClientState client, byte[] value) {
    client.configure(key, Layout.configurable(characteristic), value);
    review();
  }

  /** Works out who gets values now, and tells the application. */
  void review() {
    enrol();
    announce();
    if (!outbox.isIdle()) {
      pumpSoon();
    }
  }

  /** Like {@link #review}, for an application that a predecessor has told. */
  void resume() {
    enrol();
    subscribers.forEach(each -> announced.add(each.address()));
  }

  /**
   * A confirmation cannot reach its future through an update, so values for one device wait for the
   * successor. Returns whether no confirmation is awaited.
   */
  boolean windDown() {
    windingDown = true;
    return unconfirmed == 0;
  }

  void pump() {
    if (closed || outbox.isIdle()) {
      return;
    }
    // A service that left and came back between two looks has a new one.
    outbox = characteristic.outbox(adapterId);
    // An application that sends without pause must not keep the thread to itself.
    for (int turn = 0; turn < Outbox.LIMIT; turn++) {
      Outbox.Update update = outbox.peek().orElse(null);
      if (update == null || (windingDown && update.device().isPresent())) {
        return;
      }
      List<Subscriber> recipients = update.device().map(this::subscribersAt).orElse(subscribers);
      boolean resultsFull = results.waiting() + unconfirmed >= RESULT_LIMIT;
      if (resultsFull || isHeldUp(recipients)) {
        if (!patience.isSet() && (resultsFull || anyHasRoom())) {
          patience.set(PATIENCE);
        }
        return;
      }
      patience.cancel();
      outbox.poll();
      deliver(update, recipients);
    }
    pumpSoon();
  }

  void close() {
    closed = true;
    patience.cancel();
    BluetoothException cause =
        new BluetoothException(Reason.NOT_READY, "the characteristic is no longer served");
    outbox.close().forEach(update -> finish(update, cause));
    review();
  }

  private void enrol() {
    List<Subscriber> before = subscribers;
    subscribers =
        clients.get().stream()
            .filter(client -> !closed && client.wants(key, characteristic.subscribeAccess()))
            .map(client -> client.subscribe(key, handle, this::pumpSoon))
            .toList();
    before.stream().filter(each -> !subscribers.contains(each)).forEach(Subscriber::end);
  }

  /** Tells of those who have gone, then of those who have come. */
  private void announce() {
    Set<Address> devices = new LinkedHashSet<>(announced);
    subscribers.forEach(each -> devices.add(each.address()));
    for (Address device : devices) {
      boolean subscribed = !subscribersAt(device).isEmpty();
      if (subscribed == announced.contains(device)) {
        continue;
      }
      if (!service.tell(
          unused -> characteristic.subscriptionListener().changed(device, subscribed))) {
        announceAgain.set(PATIENCE);
      } else if (subscribed) {
        announced.add(device);
      } else {
        announced.remove(device);
      }
    }
  }

  private void pumpSoon() {
    if (!pumpPending) {
      pumpPending = true;
      context.execute(
          () -> {
            pumpPending = false;
            pump();
          });
    }
  }

  /** A device has two if it has subscribed on both bearers. */
  private List<Subscriber> subscribersAt(Address device) {
    return subscribers.stream().filter(each -> each.address().equals(device)).toList();
  }

  /** Nothing is dropped unless that helps somebody. */
  private boolean isHeldUp(List<Subscriber> recipients) {
    for (Subscriber each : recipients) {
      if (each.isFull() && !(each.isLagging() && anyHasRoom())) {
        return true;
      }
    }
    return false;
  }

  private boolean anyHasRoom() {
    return subscribers.stream().anyMatch(each -> !each.isFull());
  }

  private void losePatience() {
    if (anyHasRoom()) {
      subscribers.stream().filter(Subscriber::isFull).forEach(Subscriber::leaveBehind);
    }
    pump();
  }

  private void deliver(Outbox.Update update, List<Subscriber> recipients) {
    CompletableFuture<Void> all = null;
    for (Subscriber each : recipients) {
      Confirmation one = null;
      if (update.device().isPresent() && each.indicates()) {
        one = new Confirmation();
        all = all == null ? one : CompletableFuture.allOf(all, one);
      }
      each.send(update.value(), one);
    }
    if (all == null) {
      finish(update, null);
      return;
    }
    unconfirmed++;
    all.whenComplete(
        (unused, failure) -> {
          unconfirmed--;
          finish(update, failure);
        });
  }

  private void finish(Outbox.Update update, @Nullable Throwable failure) {
    if (failure == null) {
      results.tell(unused -> update.sent().complete(null));
    } else {
      String to = update.device().map(Address::toString).orElse("its subscribers");
      BluetoothException explained =
          BluetoothException.from(failure).during("send " + name() + " to " + to);
      results.tell(unused -> update.sent().completeExceptionally(explained));
    }
  }

  private String name() {
    return Types.show(characteristic.value().uuid());
  }
}

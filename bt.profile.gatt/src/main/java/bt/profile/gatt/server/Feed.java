package bt.profile.gatt.server;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.Registration;
import bt.api.gatt.Characteristic;
import bt.api.gatt.Outbox;
import bt.api.profile.ProfileContext;
import bt.profile.gatt.att.Types;
import bt.profile.gatt.work.Lane;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Moves one characteristic's values from its outbox to its subscribers. A value waits until all who
 * get it have room, but one that keeps another waiting for {@link #PATIENCE} is left behind.
 */
final class Feed {
  static final Duration PATIENCE = Duration.ofSeconds(1);

  final Topic topic;
  final int handle;

  private final ProfileContext context;
  private final Characteristic characteristic;

  private final Lane handlers;
  private final Lane results;
  private final Map<Session, Subscriber> subscribers = new LinkedHashMap<>();
  private final Set<Address> announced = new HashSet<>();
  private List<Subscriber> everyone = List.of();
  private Outbox outbox;
  private @Nullable Registration patience;
  private boolean closed;
  private boolean pumpPending;
  private boolean windingDown;
  private int unfinished;

  /** Futures complete on a lane of their own, so that a handler may wait for one. */
  Feed(
      ProfileContext context,
      Characteristic characteristic,
      Topic topic,
      int handle,
      Lane handlers,
      Lane results) {
    this.context = context;
    this.characteristic = characteristic;
    this.topic = topic;
    this.handle = handle;
    this.handlers = handlers;
    this.results = results;
    this.outbox = characteristic.outbox(context.adapter().id());
  }

  /** Works out who gets values now, and tells the application. */
  void review(List<Session> sessions) {
    enrol(sessions);
    announce(subscribers.keySet().stream().map(Session::peer).collect(Collectors.toSet()));
    if (!outbox.isIdle()) {
      pumpSoon();
    }
  }

  /** Like {@link #review}, without a word to an application that knows of them already. */
  void resume(List<Session> sessions, boolean known) {
    enrol(sessions);
    if (known) {
      subscribers.keySet().forEach(session -> announced.add(session.peer()));
    }
  }

  Optional<Subscriber> subscriber(Session session) {
    return Optional.ofNullable(subscribers.get(session));
  }

  /** A confirmation cannot reach its future through a handover, so those to come wait for it. */
  void windDown() {
    windingDown = true;
  }

  boolean awaitsConfirmation() {
    return unfinished > 0;
  }

  private void enrol(List<Session> sessions) {
    Set<Session> entitled = new LinkedHashSet<>(sessions);
    entitled.removeIf(
        session ->
            session.state.configuration(topic) == 0
                || session.lack(characteristic.subscribeAccess()).isPresent());
    List<Subscriber> gone =
        subscribers.values().stream().filter(each -> !entitled.contains(each.session)).toList();
    subscribers.keySet().retainAll(entitled);
    gone.forEach(Subscriber::end);
    entitled.forEach(each -> subscribers.computeIfAbsent(each, key -> new Subscriber(this, key)));
    everyone = List.copyOf(subscribers.values());
  }

  void pumpSoon() {
    if (!pumpPending) {
      pumpPending = true;
      context.execute(
          () -> {
            pumpPending = false;
            pump();
          });
    }
  }

  void pump() {
    if (!closed && !outbox.isIdle()) {
      drainOutbox();
      results.start();
    }
  }

  private void drainOutbox() {
    // A service that left and came back between two looks has a new one.
    outbox = characteristic.outbox(context.adapter().id());
    // An application that sends without pause must not keep the thread to itself.
    for (int turn = 0; turn < Outbox.LIMIT; turn++) {
      Outbox.Update update = outbox.peek().orElse(null);
      if (update == null || (windingDown && update.device().isPresent())) {
        return;
      }
      List<Subscriber> recipients = recipients(update);
      if (!results.hasRoom() || isHeldUp(recipients)) {
        if (patience == null && (!results.hasRoom() || anyHasRoom())) {
          patience = context.scheduler().schedule(PATIENCE, this::losePatience);
        }
        return;
      }
      endPatience();
      outbox.poll();
      deliver(update, recipients);
    }
    pumpSoon();
  }

  void close() {
    closed = true;
    endPatience();
    BluetoothException cause =
        new BluetoothException(Reason.NOT_READY, "the characteristic is no longer served");
    outbox.close().forEach(update -> finish(update, cause));
    review(List.of());
  }

  private List<Subscriber> recipients(Outbox.Update update) {
    return update
        .device()
        .map(
            device -> everyone.stream().filter(each -> each.session.peer().equals(device)).toList())
        .orElse(everyone);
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
    return subscribers.values().stream().anyMatch(each -> !each.isFull());
  }

  private void losePatience() {
    endPatience();
    if (anyHasRoom()) {
      subscribers.values().stream().filter(Subscriber::isFull).forEach(Subscriber::leaveBehind);
    }
    pump();
  }

  private void endPatience() {
    if (patience != null) {
      patience.close();
      patience = null;
    }
  }

  private void deliver(Outbox.Update update, List<Subscriber> recipients) {
    List<CompletableFuture<Void>> confirmations = new ArrayList<>();
    for (Subscriber each : recipients) {
      CompletableFuture<Void> done =
          each.add(update.value(), () -> context.count("values-dropped"));
      if (update.device().isPresent() && each.indicates()) {
        confirmations.add(done);
      }
      each.session.sender.flush();
    }
    if (confirmations.isEmpty()) {
      results.gather(() -> update.sent().complete(null));
      return;
    }
    unfinished++;
    CompletableFuture.allOf(confirmations.toArray(CompletableFuture<?>[]::new))
        .whenComplete(
            (unused, failure) -> {
              unfinished--;
              finish(update, failure);
            });
  }

  private void finish(Outbox.Update update, @Nullable Throwable failure) {
    if (failure == null) {
      results.add(() -> update.sent().complete(null));
    } else {
      String to = update.device().map(Address::toString).orElse("its subscribers");
      BluetoothException explained =
          BluetoothException.from(failure)
              .during("send " + Types.show(characteristic.value().uuid()) + " to " + to);
      results.add(() -> update.sent().completeExceptionally(explained));
    }
  }

  private void announce(Set<Address> now) {
    for (Address device : List.copyOf(announced)) {
      if (!now.contains(device)) {
        announced.remove(device);
        handlers.add(() -> characteristic.subscriptionListener().changed(device, false));
      }
    }
    for (Address device : now) {
      if (!announced.contains(device)
          && handlers.offer(() -> characteristic.subscriptionListener().changed(device, true))) {
        announced.add(device);
      }
    }
  }
}

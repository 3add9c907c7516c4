package bt.core.le;

import static java.util.concurrent.CompletableFuture.failedFuture;

import bt.api.Address;
import bt.api.Alarm;
import bt.api.Bearer;
import bt.api.BluetoothException;
import bt.api.le.Advertisement;
import bt.core.link.Controller;
import bt.core.runtime.Futures;
import bt.hci.packet.ExtendedLe;
import bt.hci.packet.LeEvent;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** Keeps the wished advertisements on the air, in turns if the controller has too few sets. */
final class Advertiser {
  static final Duration TURN = Duration.ofSeconds(1);

  /** Hears how an advertisement fares. Each piece of news is given once. */
  interface Outcomes {
    void started(Advertisement owner, Address from);

    void failed(Advertisement owner, BluetoothException cause);
  }

  private record Planned(Advertisement owner, AdvertPlan plan) {}

  private final Controller controller;
  private final Dialect dialect;
  private final OwnAddress own;
  private final Outcomes outcomes;
  private final Runnable changed;
  private final Alarm turnTimer;
  private final Map<Integer, Planned> onAir = new TreeMap<>();

  /** Sets that a connection has ended, and which must be cleared before they are used again. */
  private final Set<Integer> ended = new HashSet<>();

  private final IdentityHashMap<Advertisement, Object> lastNews = new IdentityHashMap<>();
  private int setCount = 1;
  private int turn;
  private boolean turnArmed;

  Advertiser(
      Controller controller, Dialect dialect, OwnAddress own, Outcomes outcomes, Runnable changed) {
    this.controller = controller;
    this.dialect = dialect;
    this.own = own;
    this.outcomes = outcomes;
    this.changed = changed;
    this.turnTimer = new Alarm(controller.stack());
    controller.hci().on(LeEvent.LeAdvertisingSetTerminated.class, event -> setEnded(event.set()));
    controller
        .hci()
        .on(
            LeEvent.LeConnectionComplete.class,
            event -> {
              if (dialect == Dialect.LEGACY && event.status().isSuccess() && !event.central()) {
                setEnded(0);
              }
            });
  }

  CompletableFuture<Void> countSets() {
    return dialect == Dialect.LEGACY
        ? Futures.done()
        : controller
            .hci()
            .send(ExtendedLe.LE_READ_NUMBER_OF_SUPPORTED_ADVERTISING_SETS)
            .thenAccept(count -> setCount = Math.max(1, count));
  }

  int count() {
    return onAir.size();
  }

  CompletableFuture<Void> stopAll() {
    return Futures.inOrder(List.copyOf(onAir.keySet()), this::stop);
  }

  /** Fails, after doing all that it can, if the controller refused a set. */
  CompletableFuture<Void> apply(List<Wishes.Advert> wishes) {
    List<Planned> due = takeTurn(plan(wishes));
    List<Integer> stale =
        onAir.keySet().stream()
            .filter(set -> ended.contains(set) || !due.contains(onAir.get(set)))
            .toList();
    List<BluetoothException> refusals = new ArrayList<>();
    return Futures.inOrder(stale, this::stop)
        .thenCompose(
            unused ->
                Futures.inOrder(
                    due,
                    planned ->
                        onAir.containsValue(planned)
                            ? Futures.done()
                            : start(planned, refusals::add)))
        .thenCompose(unused -> refusals.isEmpty() ? Futures.done() : failedFuture(refusals.get(0)));
  }

  private List<Planned> plan(List<Wishes.Advert> wishes) {
    lastNews
        .keySet()
        .removeIf(owner -> wishes.stream().noneMatch(wish -> wish.owner().equals(owner)));
    boolean classicToo = controller.info().has(Bearer.CLASSIC) && own.isIdentity();
    List<Planned> plans = new ArrayList<>();
    for (Wishes.Advert wish : wishes) {
      try {
        plans.add(
            new Planned(
                wish.owner(),
                AdvertPlan.of(wish, own.current(), classicToo, dialect == Dialect.EXTENDED)));
      } catch (BluetoothException e) {
        tellFailure(wish.owner(), e);
      }
    }
    return plans;
  }

  private List<Planned> takeTurn(List<Planned> plans) {
    if (plans.size() <= setCount) {
      return plans;
    }
    if (!turnArmed) {
      turnArmed = true;
      turnTimer.set(
          TURN,
          () -> {
            turnArmed = false;
            turn += setCount;
            changed.run();
          });
    }
    turn %= plans.size();
    return IntStream.range(turn, turn + setCount)
        .mapToObj(index -> plans.get(index % plans.size()))
        .toList();
  }

  private CompletableFuture<Void> start(Planned planned, Consumer<BluetoothException> refused) {
    int set =
        IntStream.range(0, setCount)
            .filter(free -> !onAir.containsKey(free))
            .findFirst()
            .orElseThrow();
    // Noted first, as a connection can end the set before its last command is answered.
    onAir.put(set, planned);
    return Dialect.sendAll(controller.hci(), dialect.advertise(set, planned.plan()))
        .thenRun(
            () -> {
              if (isNews(planned.owner(), planned.plan())) {
                outcomes.started(planned.owner(), planned.plan().from().address());
              }
            })
        .exceptionallyCompose(
            failure -> {
              refused.accept(BluetoothException.from(failure));
              tellFailure(planned.owner(), BluetoothException.from(failure));
              return stop(set);
            });
  }

  /** A set that has ended may refuse to be stopped, which does no harm. */
  private CompletableFuture<Void> stop(int set) {
    return Futures.inOrder(
            dialect.stopAdvertising(set),
            command -> Futures.settled(controller.hci().send(command)))
        .thenRun(
            () -> {
              onAir.remove(set);
              ended.remove(set);
            });
  }

  private void setEnded(int set) {
    if (onAir.containsKey(set)) {
      ended.add(set);
      changed.run();
    }
  }

  private void tellFailure(Advertisement owner, BluetoothException cause) {
    if (isNews(owner, String.valueOf(cause.getMessage()))) {
      outcomes.failed(owner, cause.during("advertise"));
    }
  }

  private boolean isNews(Advertisement owner, Object state) {
    return !state.equals(lastNews.put(owner, state));
  }
}

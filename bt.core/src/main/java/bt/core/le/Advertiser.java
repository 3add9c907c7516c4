package bt.core.le;

import static java.util.concurrent.CompletableFuture.failedFuture;

import bt.api.Address;
import bt.api.Alarm;
import bt.api.Bearer;
import bt.api.BluetoothException;
import bt.api.adapter.Adapter;
import bt.api.le.Advertisement;
import bt.core.link.Controller;
import bt.core.runtime.Futures;
import bt.hci.packet.ExtendedLe;
import bt.hci.packet.LeCommandSet;
import bt.hci.packet.LeCommandSet.AdvertisingSet;
import bt.hci.packet.LeEvent;
import bt.hci.packet.LegacyLe;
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

/** Keeps the requested advertisements on the air, in turns if the controller has too few sets. */
final class Advertiser {
  static final Duration TURN = Duration.ofSeconds(1);

  private record Planned(Advertisement owner, AdvertisingSet plan) {}

  private final Controller controller;
  private final LeCommandSet commandSet;
  private final OwnAddress own;
  private final Adapter adapter;
  private final Runnable changed;
  private final Alarm turnTimer;
  private final Map<Integer, Planned> onAir = new TreeMap<>();

  /** Sets that a connection has ended, and which must be cleared before they are used again. */
  private final Set<Integer> ended = new HashSet<>();

  private final IdentityHashMap<Advertisement, Object> lastNews = new IdentityHashMap<>();
  private int setCount = 1;
  private int turn;

  Advertiser(
      Controller controller,
      LeCommandSet commandSet,
      OwnAddress own,
      Adapter adapter,
      Runnable changed) {
    this.controller = controller;
    this.commandSet = commandSet;
    this.own = own;
    this.adapter = adapter;
    this.changed = changed;
    this.turnTimer = new Alarm(controller.stack(), this::nextTurn);
    controller.on(LeEvent.LeAdvertisingSetTerminated.class, event -> setEnded(event.set()));
    controller.on(
        LeEvent.LeConnectionComplete.class,
        event -> {
          if (commandSet instanceof LegacyLe && event.status().isSuccess() && !event.central()) {
            setEnded(0);
          }
        });
  }

  CompletableFuture<Void> countSets() {
    return commandSet instanceof LegacyLe
        ? Futures.done()
        : controller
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
  CompletableFuture<Void> apply(List<LeRequests.Advert> requests) {
    List<Planned> due = takeTurn(plan(requests));
    List<Integer> stale =
        onAir.keySet().stream()
            .filter(set -> ended.contains(set) || !due.contains(onAir.get(set)))
            .toList();
    List<BluetoothException> refusals = new ArrayList<>();
    return Futures.inOrder(stale, this::stop)
        .thenCompose(unused -> Futures.inOrder(due, planned -> start(planned, refusals::add)))
        .thenCompose(unused -> refusals.isEmpty() ? Futures.done() : failedFuture(refusals.get(0)));
  }

  private List<Planned> plan(List<LeRequests.Advert> requests) {
    lastNews
        .keySet()
        .removeIf(owner -> requests.stream().noneMatch(request -> request.owner().equals(owner)));
    boolean classicToo = controller.info().has(Bearer.CLASSIC) && own.isIdentity();
    List<Planned> plans = new ArrayList<>();
    for (LeRequests.Advert request : requests) {
      try {
        AdvertisingSet plan =
            AdvertisingRules.plan(
                request, own.current(), classicToo, commandSet instanceof ExtendedLe);
        plans.add(new Planned(request.owner(), plan));
      } catch (BluetoothException e) {
        tellIfNews(request.owner(), e);
      }
    }
    return plans;
  }

  private List<Planned> takeTurn(List<Planned> plans) {
    if (plans.size() <= setCount) {
      return plans;
    }
    if (!turnTimer.isSet()) {
      turnTimer.set(TURN);
    }
    turn %= plans.size();
    return IntStream.range(turn, turn + setCount)
        .mapToObj(index -> plans.get(index % plans.size()))
        .toList();
  }

  private void nextTurn() {
    turn += setCount;
    changed.run();
  }

  private CompletableFuture<Void> start(Planned planned, Consumer<BluetoothException> refused) {
    if (onAir.containsValue(planned)) {
      return Futures.done();
    }
    int set =
        IntStream.range(0, setCount)
            .filter(free -> !onAir.containsKey(free))
            .findFirst()
            .orElseThrow();
    // Noted first, as a connection can end the set before its last command is answered.
    onAir.put(set, planned);
    return Futures.inOrder(commandSet.advertise(set, planned.plan()), controller::send)
        .thenRun(
            () -> {
              if (isNews(planned.owner(), planned.plan())) {
                Address from = planned.plan().from().address();
                controller.callbacks().call(planned.owner(), told -> told.started(adapter, from));
              }
            })
        .exceptionallyCompose(
            failure -> {
              refused.accept(BluetoothException.from(failure));
              tellIfNews(planned.owner(), BluetoothException.from(failure));
              return stop(set);
            });
  }

  /** A set that has ended may refuse to be stopped, which does no harm. */
  private CompletableFuture<Void> stop(int set) {
    return Futures.inOrder(
            commandSet.stopAdvertising(set), command -> Futures.settled(controller.send(command)))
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

  void tellFailure(Advertisement owner, BluetoothException cause) {
    controller.callbacks().call(owner, told -> told.failed(adapter, cause.during("advertise")));
  }

  private void tellIfNews(Advertisement owner, BluetoothException cause) {
    if (isNews(owner, String.valueOf(cause.getMessage()))) {
      tellFailure(owner, cause);
    }
  }

  private boolean isNews(Advertisement owner, Object state) {
    return !state.equals(lastNews.put(owner, state));
  }
}

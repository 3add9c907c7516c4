package bt.profile.gatt.client;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import bt.api.Address;
import bt.api.Alarm;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.Registration;
import bt.api.profile.ProfileContext;
import bt.profile.gatt.client.Procedures.Work;
import bt.profile.gatt.common.Futures;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** One device's calls, which hold its link and are made in order. It ends when none is left. */
final class CallQueue {
  private static final int LIMIT = 256;

  /** New LE links often fail at once. A call that has not begun gets this many. */
  private static final int LINKS = 3;

  private static final class Call<T> {
    final Work<T> work;
    final CompletableFuture<T> result = new CompletableFuture<>();
    int links;
    boolean begun;

    Call(Work<T> work) {
      this.work = work;
    }
  }

  private final ProfileContext context;
  private final Address device;
  private final Supplier<Optional<Connection>> link;
  private final Alarm giveUp;
  private final Deque<Call<?>> calls = new ArrayDeque<>();
  private CompletableFuture<Boolean> connecting = completedFuture(true);

  CallQueue(ProfileContext context, Address device, Supplier<Optional<Connection>> link) {
    this.context = context;
    this.device = device;
    this.link = link;
    giveUp = new Alarm(context.scheduler(), () -> fail(Subscription.unreachable()));
  }

  /** A call that is cancelled before its turn is not made. */
  <T> CompletableFuture<T> add(Work<T> work) {
    if (calls.size() >= LIMIT) {
      return failedFuture(new BluetoothException(Reason.BUSY, LIMIT + " calls are waiting for it"));
    }
    Call<T> call = new Call<>(work);
    calls.add(call);
    call.result.whenComplete(
        (value, failure) -> {
          calls.remove(call);
          if (calls.isEmpty()) {
            connecting.complete(true);
          }
        });
    return call.result;
  }

  /** Makes the calls, and completes when none is left. */
  CompletableFuture<Void> run() {
    Registration hold = context.holdLeLink(device);
    link.get().ifPresent(Connection::forgetRefusal);
    return Futures.repeat(() -> calls.isEmpty() ? completedFuture(false) : step())
        .thenRun(hold::close);
  }

  void fail(BluetoothException cause) {
    List.copyOf(calls).forEach(call -> call.result.completeExceptionally(cause));
  }

  int size() {
    return calls.size();
  }

  void linksChanged() {
    if (!connecting.isDone() && link.get().isPresent()) {
      connecting.complete(true);
    }
  }

  private CompletableFuture<Boolean> step() {
    return link.get().map(connection -> make(calls.element(), connection)).orElseGet(this::connect);
  }

  private CompletableFuture<Boolean> connect() {
    connecting = new CompletableFuture<>();
    giveUp.set(Subscription.CONNECT_LIMIT);
    context.refusal(device).ifPresent(this::fail);
    return connecting.whenComplete((again, failure) -> giveUp.cancel());
  }

  private <T> CompletableFuture<Boolean> make(Call<T> call, Connection connection) {
    return connection
        .run(
            procedures -> {
              call.begun = true;
              return call.result.isDone() ? call.result : call.work.on(procedures);
            })
        .handle(
            (value, failure) -> {
              boolean lostEarly =
                  failure != null
                      && !call.begun
                      && BluetoothException.from(failure).reason() == Reason.DISCONNECTED;
              if (!lostEarly || ++call.links == LINKS) {
                Futures.settle(call.result, value, failure);
              }
              return true;
            });
  }
}

package bt.profile.gatt.client;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.Registration;
import bt.api.profile.ProfileContext;
import bt.profile.gatt.work.Steps;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** One device's calls, which hold its link and are made in order. It ends when none is left. */
final class CallQueue {
  static final int LIMIT = 256;
  static final Duration CONNECT_LIMIT = Duration.ofSeconds(20);

  /** New LE links often fail at once. A call that has not begun gets this many. */
  private static final int LINKS = 3;

  private static final class Call<T> {
    final Connection.Work<T> work;
    final CompletableFuture<T> result = new CompletableFuture<>();
    int links;
    boolean begun;

    Call(Connection.Work<T> work) {
      this.work = work;
    }
  }

  final Address device;

  private final ProfileContext context;
  private final Client client;
  private final Registration hold;
  private final Deque<Call<?>> calls = new ArrayDeque<>();
  private CompletableFuture<Boolean> connecting = completedFuture(true);
  private boolean started;

  CallQueue(ProfileContext context, Client client, Address device) {
    this.context = context;
    this.client = client;
    this.device = device;
    hold = context.holdLeLink(device);
    client.connectionTo(device).ifPresent(connection -> connection.link.forgetRefusal());
  }

  static BluetoothException unreachable() {
    return new BluetoothException(
        Reason.TIMEOUT,
        "no link within "
            + CONNECT_LIMIT.toSeconds()
            + " s: it is off, out of range or connected elsewhere");
  }

  /** A call that is cancelled before its turn is not made. */
  <T> CompletableFuture<T> add(Connection.Work<T> work) {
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
    if (!started) {
      started = true;
      Steps.repeat(this::step);
    }
    return call.result;
  }

  int size() {
    return calls.size();
  }

  void connectionsChanged() {
    if (!connecting.isDone() && client.connectionTo(device).isPresent()) {
      connecting.complete(true);
    }
  }

  private CompletableFuture<Boolean> step() {
    if (calls.isEmpty()) {
      hold.close();
      client.ended(this);
      return completedFuture(false);
    }
    return client
        .connectionTo(device)
        .map(connection -> make(calls.element(), connection))
        .orElseGet(this::connect);
  }

  private CompletableFuture<Boolean> connect() {
    Optional<BluetoothException> refusal = context.refusal(device);
    if (refusal.isPresent()) {
      List.copyOf(calls).forEach(call -> call.result.completeExceptionally(refusal.get()));
      return completedFuture(true);
    }
    connecting = new CompletableFuture<>();
    Registration timer =
        context
            .scheduler()
            .schedule(
                CONNECT_LIMIT,
                () ->
                    List.copyOf(calls).forEach(c -> c.result.completeExceptionally(unreachable())));
    return connecting.whenComplete((again, failure) -> timer.close());
  }

  private <T> CompletableFuture<Boolean> make(Call<T> call, Connection connection) {
    return connection
        .run(
            prepared -> {
              call.begun = true;
              return call.result.isDone() ? call.result : call.work.on(prepared);
            })
        .handle(
            (value, failure) -> {
              boolean lostEarly =
                  failure != null
                      && !call.begun
                      && BluetoothException.from(failure).reason() == Reason.DISCONNECTED;
              if (!lostEarly || ++call.links == LINKS) {
                Steps.settle(call.result, value, failure);
              }
              return true;
            });
  }
}

package bt.core.adapter.connect;

import bt.api.Address;
import bt.api.Bearer;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.adapter.BondState;
import bt.api.adapter.Device;
import bt.core.adapter.controller.Stack;
import bt.core.device.RemoteDevice;
import bt.core.link.Link;
import bt.core.runtime.Futures;
import bt.hci.packet.Status;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** The pairings that applications ask for, and their cancelling. On the stack thread. */
public final class Pairings {
  private record Request(Address device, CompletableFuture<Void> result) {}

  private final Stack stack;
  private final List<Request> open = new ArrayList<>();

  Pairings(Stack stack) {
    this.stack = stack;
  }

  public CompletableFuture<Void> pair(Address given, Bearer bearer) {
    RemoteDevice device = stack.controller.device(given);
    Address address = device.address();
    if (device.snapshot().bonds().contains(bearer)) {
      return stack.thread.adopt(device.document().sync()).thenRun(device::noteWritten);
    }
    CompletableFuture<Void> bonded = bond(address, bearer);
    return bearer == Bearer.LE
        ? bonded
        : bonded.thenCompose(unused -> Futures.settled(stack.sdp.refreshUuids(address)));
  }

  CompletableFuture<Void> bond(Address address, Bearer bearer) {
    Request request = new Request(address, new CompletableFuture<>());
    open.add(request);
    CompletableFuture<Void> result =
        Futures.tidied(
            stack.controller.policy().inviting(address, bearer, request::result),
            () -> open.remove(request));
    // The link may come after a cancel.
    Function<Link, CompletableFuture<Void>> overLink =
        link -> {
          if (request.result().isDone()) {
            return Futures.done();
          }
          return bearer == Bearer.LE ? stack.smp.bond(link) : bondClassic(link);
        };
    Futures.forward(
        Futures.attempt(
            () ->
                bearer == Bearer.LE
                    ? stack.le.over(address, overLink)
                    : stack.pager.connect(address).thenCompose(overLink)),
        request.result(),
        Runnable::run);
    return result;
  }

  public CompletableFuture<Void> cancel(Address given) {
    RemoteDevice device = stack.controller.device(given);
    Device before = device.snapshot();
    List<Request> ours =
        open.stream().filter(request -> request.device().equals(before.address())).toList();
    if (ours.isEmpty() && before.bondState() != BondState.BONDING) {
      return Futures.failed(Reason.INVALID, "no pairing with it is under way");
    }
    BluetoothException cancelled =
        new BluetoothException(Reason.REFUSED, "the pairing was cancelled");
    ours.forEach(request -> request.result().completeExceptionally(cancelled));
    stack.pager.cancel(before.address(), cancelled);
    List<Link> links =
        stack.links.all().stream().filter(link -> link.address().equals(before.address())).toList();
    List<Link> unbonded =
        links.stream().filter(link -> !before.bonds().contains(link.bearer())).toList();
    return Futures.all(
            (unbonded.isEmpty() ? links : unbonded)
                .stream().map(link -> stack.links.disconnect(link, Status.AUTHENTICATION_FAILURE)))
        // The key may have crossed our disconnection.
        .thenCompose(
            unused ->
                before.bonds().isEmpty() && !device.snapshot().bonds().isEmpty()
                    ? stack.thread.adopt(device.forget())
                    : Futures.done());
  }

  /** After a wrong PIN, only the end of the link tells the device that the pairing is over. */
  private CompletableFuture<Void> bondClassic(Link link) {
    CompletableFuture<Void> bonded = stack.security.bond(link);
    Runnable dropUnlessEncrypted =
        () -> {
          if (!link.isEncrypted()) {
            stack.links.disconnect(link, Status.AUTHENTICATION_FAILURE);
          }
        };
    Futures.onFailure(bonded, cause -> stack.thread.execute(dropUnlessEncrypted));
    return bonded;
  }
}

package bt.testkit;

import bt.api.BluetoothException;
import bt.api.profile.Channel;
import bt.api.profile.Endpoint;
import java.util.concurrent.CompletableFuture;

/** A profile's request for a channel, which waits until the test answers for the peer. */
public final class FakeConnect {
  private final FakeStack stack;
  private final FakePeer peer;
  private final FakeLoans.Listener caller;
  private final CompletableFuture<Channel> result = new CompletableFuture<>();

  FakeConnect(FakeStack stack, FakePeer peer, FakeLoans.Listener caller) {
    this.stack = stack;
    this.peer = peer;
    this.caller = caller;
  }

  public int psm() {
    return endpoint().place();
  }

  public Endpoint endpoint() {
    return caller.endpoint();
  }

  /** Whether the profile asks for enhanced retransmission mode. */
  public boolean isReliable() {
    return endpoint().isReliable();
  }

  /** Accepts with L2CAP's default MTU. */
  public FakeChannel accept() {
    return accept(FakePeer.DEFAULT_MTU);
  }

  /** Accepts, and takes packets of up to this size. */
  public FakeChannel accept(int mtu) {
    FakeChannel channel = peer.newChannel(caller, mtu);
    result.complete(channel);
    stack.settle();
    return channel;
  }

  /** Refuses, with a cause such as "PSM not supported". */
  public void refuse(String cause) {
    fail(new BluetoothException(BluetoothException.Reason.REFUSED, cause));
  }

  public void fail(BluetoothException failure) {
    result.completeExceptionally(failure);
    stack.settle();
  }

  CompletableFuture<Channel> result() {
    return result;
  }
}

package bt.testkit;

import bt.api.BluetoothException;
import bt.api.profile.Channel;
import java.util.concurrent.CompletableFuture;

/** A profile's request for a channel, which waits until the test answers for the peer. */
public final class FakeConnect {
  private final FakeStack stack;
  private final FakePeer peer;
  private final int psm;
  private final FakeLoans.Listener caller;
  private final CompletableFuture<Channel> result = new CompletableFuture<>();

  FakeConnect(FakeStack stack, FakePeer peer, int psm, FakeLoans.Listener caller) {
    this.stack = stack;
    this.peer = peer;
    this.psm = psm;
    this.caller = caller;
  }

  public int psm() {
    return psm;
  }

  /** Whether the profile asks for enhanced retransmission mode. */
  public boolean isReliable() {
    return caller.reliable();
  }

  /** Accepts with L2CAP's default MTU. */
  public FakeChannel accept() {
    return accept(FakePeer.DEFAULT_MTU);
  }

  /** Accepts, and takes packets of up to this size. */
  public FakeChannel accept(int mtu) {
    FakeChannel channel = peer.newChannel(caller, mtu);
    caller.owner().post(() -> result.complete(channel));
    stack.settle();
    return channel;
  }

  /** Refuses, with a cause such as "PSM not supported". */
  public void refuse(String cause) {
    fail(new BluetoothException(BluetoothException.Reason.REFUSED, cause));
  }

  public void fail(BluetoothException failure) {
    caller.owner().post(() -> result.completeExceptionally(failure));
    stack.settle();
  }

  CompletableFuture<Channel> result() {
    return result;
  }
}

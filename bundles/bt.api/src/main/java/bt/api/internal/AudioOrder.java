package bt.api.internal;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.Registration;
import bt.api.Watchers;
import bt.api.manage.AudioDevices;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** The audio devices of one adapter, the last to be connected or activated first. */
public final class AudioOrder implements AudioDevices {
  private final Watchers watchers = new Watchers();
  private volatile List<Address> order = List.of();

  /** Says whether any audio profile is connected to the device. */
  public void setConnected(Address device, boolean connected) {
    if (move(device, !connected, connected)) {
      watchers.changed();
    }
  }

  @Override
  public List<Address> inTurn() {
    return order;
  }

  @Override
  public CompletableFuture<Void> activate(Address device) {
    if (!move(device, true, true)) {
      return failedFuture(
          new BluetoothException(
              BluetoothException.Reason.NOT_READY, device + " is not connected for audio"));
    }
    watchers.changed();
    return completedFuture(null);
  }

  @Override
  public Registration watch(Runnable watcher) {
    return watchers.watch(watcher);
  }

  /** Puts the device first or takes it out, if it is, or is not, in the list. */
  private synchronized boolean move(Address device, boolean ifListed, boolean toFront) {
    List<Address> next = new ArrayList<>(order);
    if (next.remove(device) != ifListed) {
      return false;
    }
    if (toFront) {
      next.add(0, device);
    }
    order = List.copyOf(next);
    return true;
  }
}

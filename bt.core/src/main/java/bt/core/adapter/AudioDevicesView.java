package bt.core.adapter;

import bt.api.Address;
import bt.api.Registration;
import bt.api.adapter.Caller;
import bt.api.adapter.Right;
import bt.api.manage.AudioDevices;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** An adapter's audio devices as one caller has them. */
record AudioDevicesView(ManagedAdapter core, Supplier<Caller> caller) implements AudioDevices {
  @Override
  public List<Address> inTurn() {
    return core.lifecycle.audioOrder.inTurn();
  }

  @Override
  public CompletableFuture<Void> activate(Address device) {
    return core.submit(
        caller.get(),
        Right.USE,
        "make " + device + " the active audio device",
        () -> core.lifecycle.audioOrder.activate(device));
  }

  /** The order changes on the stack thread, where no application's code may run. */
  @Override
  public Registration watch(Runnable watcher) {
    return core.lifecycle.audioOrder.watch(
        () -> core.context.callbacks.call(watcher, Runnable::run));
  }
}

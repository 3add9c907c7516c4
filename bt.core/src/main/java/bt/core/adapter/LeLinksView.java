package bt.core.adapter;

import bt.api.Address;
import bt.api.Bearer;
import bt.api.adapter.Caller;
import bt.api.adapter.Right;
import bt.api.le.LeLinks;
import bt.core.le.LinkTuner;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Supplier;

/** Hands applications' calls about LE links to the stack thread. */
record LeLinksView(ManagedAdapter core, Supplier<Caller> caller) implements LeLinks {
  @Override
  public CompletableFuture<LeLinks.Status> status(Address device) {
    return submit("read the link to " + device, tuner -> tuner.status(device));
  }

  @Override
  public CompletableFuture<LeLinks.Status> requestTiming(
      Address device,
      Duration minInterval,
      Duration maxInterval,
      int latency,
      Duration supervisionTimeout) {
    return submit(
        "change the timing of the link to " + device,
        tuner ->
            tuner.requestTiming(device, minInterval, maxInterval, latency, supervisionTimeout));
  }

  @Override
  public CompletableFuture<LeLinks.Status> requestPhy(Address device, Phy phy) {
    return submit(
        "change the PHY of the link to " + device, tuner -> tuner.requestPhy(device, phy));
  }

  private CompletableFuture<LeLinks.Status> submit(
      String operation, Function<LinkTuner, CompletableFuture<LeLinks.Status>> request) {
    return core.submit(
        caller.get(),
        Right.USE,
        operation,
        () -> request.apply(core.lifecycle.stackFor(Bearer.LE).le.tuner()));
  }
}

package bt.core.adapter;

import bt.api.Address;
import bt.api.le.LeLinks;
import bt.core.le.LinkTuner;
import bt.core.runtime.Futures;
import bt.core.runtime.Requests;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** Hands applications' calls about LE links to the stack thread. */
record ManagedLeLinks(Requests requests, Lifecycle lifecycle) implements LeLinks {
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
    return requests.submit(
        () ->
            Futures.explained(
                operation,
                Futures.attempt(() -> request.apply(lifecycle.stackWhenOn().le.tuner()))));
  }
}

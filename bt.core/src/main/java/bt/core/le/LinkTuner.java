package bt.core.le;

import static java.util.concurrent.CompletableFuture.completedFuture;

import bt.api.Address;
import bt.api.Bearer;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.LinkSecurity;
import bt.api.le.LeLinks;
import bt.api.le.LeLinks.Phy;
import bt.core.device.ControllerInfo.LeFeature;
import bt.core.l2cap.L2cap;
import bt.core.link.Controller;
import bt.core.link.Link;
import bt.core.link.Links;
import bt.core.link.PerLink;
import bt.core.runtime.Futures;
import bt.core.runtime.Turns;
import bt.hci.packet.HciException;
import bt.hci.packet.LeEvent.LeConnectionComplete;
import bt.hci.packet.LeEvent.LeConnectionUpdateComplete;
import bt.hci.packet.LeEvent.LeDataLengthChange;
import bt.hci.packet.LeEvent.LePhyUpdateComplete;
import bt.hci.packet.LeEvent.LeRemoteConnectionParameterRequest;
import bt.hci.packet.LeLinkControl;
import bt.hci.packet.LeTiming;
import bt.hci.packet.Status;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** The timing, data length and PHY of LE links: ours to ask for, and the peer's to grant. */
public final class LinkTuner {
  /** A little more than the link layer's own procedure timeout. */
  private static final Duration LIMIT = Duration.ofSeconds(45);

  private static final int DEFAULT_OCTETS = 27;
  private static final int MOST_OCTETS = 251;
  private static final int MOST_MICROSECONDS = 2120;
  private static final long INTERVAL_NANOS = 1_250_000;
  private static final long TIMEOUT_MILLIS = 10;
  private static final List<Phy> PHYS = List.of(Phy.LE_1M, Phy.LE_2M, Phy.LE_CODED);

  private record Snapshot(
      boolean isCentral,
      Duration interval,
      int latency,
      Duration supervisionTimeout,
      int dataLength,
      Phy phy,
      LinkSecurity security)
      implements LeLinks.Status {}

  private final class Tuning {
    final Link link;
    final Turns turns = new Turns(controller.stack());
    LeTiming timing;
    int dataLength = DEFAULT_OCTETS;
    Phy phy = Phy.LE_1M;
    CompletableFuture<Void> timingChanged = new CompletableFuture<>();
    CompletableFuture<Void> phyChanged = new CompletableFuture<>();

    Tuning(Link link, LeTiming timing) {
      this.link = link;
      this.timing = timing;
    }

    void timingUpdated(LeConnectionUpdateComplete event) {
      if (event.status().isSuccess()) {
        timing = event.timing();
      }
      settle(timingChanged, event.status());
    }

    void phyUpdated(LePhyUpdateComplete event) {
      if (event.status().isSuccess() && event.txPhy() >= 1 && event.txPhy() <= PHYS.size()) {
        phy = PHYS.get(event.txPhy() - 1);
      }
      settle(phyChanged, event.status());
    }

    /** Makes one change after those before it, and gives what the link then has. */
    CompletableFuture<LeLinks.Status> inTurn(Supplier<CompletableFuture<Void>> change) {
      return turns.take(change).thenApply(unused -> snapshot());
    }

    LeLinks.Status snapshot() {
      return new Snapshot(
          link.isCentral(),
          Duration.ofNanos(timing.maxInterval() * INTERVAL_NANOS),
          timing.latency(),
          Duration.ofMillis(timing.timeout() * TIMEOUT_MILLIS),
          dataLength,
          phy,
          link.security());
    }
  }

  private final Controller controller;
  private final Links links;
  private final L2cap l2cap;
  private final PerLink<Tuning> tunings;

  /** Make it after the connector, whose handler opens the link. */
  LinkTuner(Controller controller, Links links, L2cap l2cap) {
    this.controller = controller;
    this.links = links;
    this.l2cap = l2cap;
    this.tunings = new PerLink<>(controller, links);
    controller.on(LeConnectionComplete.class, this::connected);
    tunings.on(LeConnectionUpdateComplete.class, Tuning::timingUpdated);
    tunings.on(LePhyUpdateComplete.class, Tuning::phyUpdated);
    tunings.on(LeDataLengthChange.class, (tuning, event) -> tuning.dataLength = event.txOctets());
    controller.on(LeRemoteConnectionParameterRequest.class, this::timingRequested);
    l2cap.onTimingRequest(
        (link, timing) -> tunings.find(link).ifPresent(tuning -> changeTiming(tuning, timing)));
  }

  public CompletableFuture<LeLinks.Status> status(Address device) {
    return completedFuture(of(device).snapshot());
  }

  public CompletableFuture<LeLinks.Status> requestTiming(
      Address device, Duration minInterval, Duration maxInterval, int latency, Duration timeout) {
    LeTiming timing =
        new LeTiming(
            units(minInterval, Duration.ofNanos(INTERVAL_NANOS)),
            units(maxInterval, Duration.ofNanos(INTERVAL_NANOS)),
            latency,
            units(timeout, Duration.ofMillis(TIMEOUT_MILLIS)));
    if (!timing.isValid()) {
      return Futures.failed(
          Reason.INVALID,
          "intervals lie between 7.5 ms and 4 s, the latency is below 500, and the timeout is at most 32 s and more than twice (1 + latency) intervals");
    }
    return changeTiming(of(device), timing);
  }

  public CompletableFuture<LeLinks.Status> requestPhy(Address device, Phy phy) {
    Tuning tuning = of(device);
    if (phy != Phy.LE_1M
        && !controller.info().has(phy == Phy.LE_2M ? LeFeature.PHY_2M : LeFeature.CODED_PHY)) {
      return Futures.failed(Reason.UNSUPPORTED, "the controller has no " + phy);
    }
    return tuning.inTurn(
        () -> {
          if (phy == Phy.LE_1M && tuning.phy == phy) {
            return Futures.done();
          }
          tuning.phyChanged = new CompletableFuture<>();
          var command = LeLinkControl.leSetPhy(tuning.link.handle(), 1 << PHYS.indexOf(phy));
          return await(tuning, tuning.phyChanged, controller.send(command));
        });
  }

  private CompletableFuture<LeLinks.Status> changeTiming(Tuning tuning, LeTiming timing) {
    return tuning.inTurn(
        () -> {
          LeTiming now = tuning.timing;
          // Controllers stay silent about an update that changes nothing.
          if (now.maxInterval() >= timing.minInterval()
              && now.maxInterval() <= timing.maxInterval()
              && now.latency() == timing.latency()
              && now.timeout() == timing.timeout()) {
            return Futures.done();
          }
          tuning.timingChanged = new CompletableFuture<>();
          // Every central understands the L2CAP request, but not every one the link layer's.
          return await(
              tuning,
              tuning.timingChanged,
              tuning.link.isCentral()
                  ? controller.send(LeLinkControl.leConnectionUpdate(tuning.link.handle(), timing))
                  : l2cap.requestTiming(tuning.link, timing));
        });
  }

  private CompletableFuture<Void> await(
      Tuning tuning, CompletableFuture<Void> outcome, CompletableFuture<?> request) {
    Futures.onFailure(request, outcome::completeExceptionally);
    return tuning.link.during(controller.stack().deadline(outcome, LIMIT, "the link to change"));
  }

  private void connected(LeConnectionComplete event) {
    Link link = links.find(event.handle()).orElse(null);
    if (link != null && event.status().isSuccess()) {
      tunings.put(link, new Tuning(link, event.timing()));
      if (controller.info().has(LeFeature.DATA_LENGTH)) {
        controller.send(
            LeLinkControl.leSetDataLength(link.handle(), MOST_OCTETS, MOST_MICROSECONDS));
      }
    }
  }

  private void timingRequested(LeRemoteConnectionParameterRequest event) {
    controller.send(
        event.timing().isValid()
            ? LeLinkControl.leRemoteConnectionParameterRequestReply(event.handle(), event.timing())
            : LeLinkControl.leRemoteConnectionParameterRequestNegativeReply(
                event.handle(), Status.UNACCEPTABLE_PARAMETERS));
  }

  private Tuning of(Address device) {
    return links
        .find(controller.devices().identityOf(device), Bearer.LE)
        .flatMap(tunings::find)
        .orElseThrow(() -> new BluetoothException(Reason.NOT_READY, "it has no LE link"));
  }

  private static void settle(CompletableFuture<Void> outcome, Status status) {
    if (status.isSuccess()) {
      outcome.complete(null);
    } else {
      outcome.completeExceptionally(new HciException("the link did not change", status));
    }
  }

  private static int units(Duration time, Duration unit) {
    return (int) Math.max(0, Math.min(0xFFFF, time.dividedBy(unit)));
  }
}

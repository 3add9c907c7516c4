package bt.core.le;

import static java.util.concurrent.CompletableFuture.failedFuture;

import bt.api.Address;
import bt.api.Alarm;
import bt.api.Bearer;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.Registration;
import bt.api.adapter.Adapter;
import bt.api.le.AdvertisingData;
import bt.api.le.ScanListener;
import bt.api.le.ScanReport;
import bt.core.device.ControllerInfo;
import bt.core.device.ControllerInfo.LeFeature;
import bt.core.l2cap.L2cap;
import bt.core.link.Controller;
import bt.core.link.Link;
import bt.core.link.Links;
import bt.core.link.MediaActivity;
import bt.core.runtime.Futures;
import bt.hci.packet.ExtendedLe;
import bt.hci.packet.HciException;
import bt.hci.packet.LeCommandSet;
import bt.hci.packet.LeLinkControl;
import bt.hci.packet.LegacyLe;
import bt.hci.packet.Status;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Shares the controller's one scan, one initiator and few advertising sets among all who want them.
 * Every change leads to a pass that compares what the controller does with what is requested, so no
 * order of connections and failures can leave a scan or an advertisement off.
 */
public final class LowEnergy {
  static final Duration RETRY = Duration.ofSeconds(2);

  private static final int ESTABLISH_TRIES = 3;
  private static final Logger LOG = System.getLogger(LowEnergy.class.getName());

  private final Controller controller;
  private final Adapter adapter;
  private final MediaActivity media;
  private final OwnAddress own;
  private final Scanner scanner;
  private final ScanReports reports;
  private final Advertiser advertiser;
  private final LeConnector connector;
  private final LinkTuner tuner;
  private final Alarm retry;
  private final Set<LeRequests.Scan> toldOfFailure = new HashSet<>();
  private LeRequests requests = LeRequests.NONE;
  private boolean open;
  private boolean passing;
  private boolean dirty;

  /** Counts new listeners, each of which gets a fresh scan. */
  private int scanRounds;

  /** Learnt from a controller that refuses to connect while it scans. */
  private boolean scanBlocksConnecting;

  public LowEnergy(
      Controller controller,
      Adapter adapter,
      Links links,
      L2cap l2cap,
      OwnIdentity identity,
      MediaActivity media) {
    this.controller = controller;
    this.adapter = adapter;
    this.media = media;
    LeCommandSet commandSet =
        controller.info().has(LeFeature.EXTENDED_ADVERTISING)
            ? new ExtendedLe(controller.info().has(LeFeature.CODED_PHY))
            : new LegacyLe();
    AddressResolver resolver = new AddressResolver(controller.devices());
    retry = new Alarm(controller.stack(), this::update);
    own = new OwnAddress(controller, identity, this::update);
    reports = new ScanReports(controller, resolver, this::heard);
    scanner = new Scanner(controller, commandSet, reports::scanStopped);
    advertiser = new Advertiser(controller, commandSet, own, adapter, this::update);
    connector = new LeConnector(controller, links, commandSet, own, resolver, this::update);
    tuner = new LinkTuner(controller, links, l2cap);
    controller.onGone(
        cause -> {
          open = false;
          retry.cancel();
        });
  }

  /** Sets the controller up, and begins to serve the requests. */
  public CompletableFuture<Void> open() {
    if (!isPresent()) {
      return Futures.done();
    }
    return controller
        .send(LeLinkControl.leSetEventMask(eventMask()))
        .thenCompose(unused -> advertiser.countSets())
        .thenRun(
            () -> {
              open = true;
              update();
            });
  }

  /** Stops scanning, advertising and connecting for good. Links stay. */
  public void close() {
    if (open) {
      open = false;
      retry.cancel();
      connector.cancelTry();
      advertiser.stopAll();
    }
  }

  public void request(LeRequests next, boolean privacy) {
    if (!isPresent()) {
      next.scans().stream()
          .filter(scan -> !requests.scans().contains(scan))
          .forEach(scan -> tellFailure(scan, absent()));
      next.adverts().stream()
          .filter(advert -> !requests.adverts().contains(advert))
          .forEach(advert -> advertiser.tellFailure(advert.owner(), absent()));
    }
    List<ScanListener> listening =
        requests.scans().stream().map(LeRequests.Scan::listener).toList();
    if (!next.scans().stream().map(LeRequests.Scan::listener).allMatch(listening::contains)) {
      scanRounds++;
    }
    requests = next;
    toldOfFailure.retainAll(next.scans());
    own.setPrivacy(privacy);
    update();
  }

  /**
   * Keeps a link to the device until the result is closed, but does not seek it while that is not
   * allowed. Call {@link #update} when that changes.
   */
  public Registration hold(Address device, BooleanSupplier allowed) {
    return connector.hold(device, allowed);
  }

  /** The link to the device, which is made when the device is heard advertising. */
  public CompletableFuture<Link> connect(Address device) {
    return isPresent() ? connector.connect(device) : failedFuture(absent());
  }

  /**
   * Does the work over a link to the device. A controller reports an LE link before the device has
   * answered, so the work starts again if the device never does.
   */
  public CompletableFuture<Void> over(
      Address device, Function<Link, CompletableFuture<Void>> work) {
    return over(device, work, ESTABLISH_TRIES);
  }

  private CompletableFuture<Void> over(
      Address device, Function<Link, CompletableFuture<Void>> work, int tries) {
    return connect(device)
        .thenCompose(
            link ->
                work.apply(link)
                    .exceptionallyCompose(
                        failure ->
                            tries > 1 && link.endedWith(Status.FAILED_TO_ESTABLISH)
                                ? over(device, work, tries - 1)
                                : failedFuture(failure)));
  }

  /** Fails each {@link #connect} to the device that still waits. */
  public void cancel(Address identity, BluetoothException cause) {
    connector.cancel(identity, cause);
  }

  /** What a scan has last heard of the device, if it has lately. */
  public Optional<AdvertisingData> advertisedBy(Address device) {
    return reports.latest(device).map(ScanReport::data);
  }

  /** Whether its address or its advertisement shows that the device cannot be paged. */
  public boolean isLeOnly(Address device) {
    return controller.device(device).leAddress().random()
        || advertisedBy(device).filter(AdvertisingRules::rulesClassicOut).isPresent();
  }

  public LinkTuner tuner() {
    return tuner;
  }

  public Map<String, Object> describe() {
    return Map.of(
        "address",
        own.current().address().toString(),
        "scan",
        scanner.describe(),
        "listeners",
        requests.scans().size(),
        "advertising",
        advertiser.count(),
        "connecting",
        connector.isTrying());
  }

  /** Brings the controller in line soon. Changes that come during a pass get one more. */
  public void update() {
    dirty = true;
    if (open && !passing) {
      passing = true;
      controller.stack().execute(this::pass);
    }
  }

  private void pass() {
    dirty = false;
    List<Supplier<CompletableFuture<Void>>> steps =
        List.of(
            this::renewAddress,
            this::connectNext,
            this::scan,
            () -> own.isUsable() ? advertiser.apply(requests.adverts()) : advertiser.stopAll());
    Futures.inOrder(
            steps,
            step ->
                open
                    ? Futures.settled(Futures.attempt(step).whenComplete(this::retryIfFailed))
                    : Futures.done())
        .thenRun(
            () -> {
              passing = false;
              if (dirty) {
                update();
              }
            });
  }

  private void retryIfFailed(@Nullable Void unused, @Nullable Throwable failure) {
    if (failure != null && open) {
      LOG.log(Level.DEBUG, BluetoothException.from(failure).getMessage());
      retry.set(RETRY);
    }
  }

  private CompletableFuture<Void> renewAddress() {
    if (!own.isDue() || connector.isTrying()) {
      return Futures.done();
    }
    return scanner
        .apply(Optional.empty())
        .thenCompose(unused -> advertiser.stopAll())
        .thenCompose(unused -> own.renew());
  }

  private CompletableFuture<Void> connectNext() {
    if (connector.isTrying() || !connector.hasCandidate() || !own.isUsable()) {
      return Futures.done();
    }
    boolean stopScan = scanBlocksConnecting || requests.scans().isEmpty();
    return (stopScan ? scanner.apply(Optional.empty()) : Futures.done())
        .thenCompose(unused -> connector.tryNext())
        .whenComplete(
            (value, failure) ->
                scanBlocksConnecting |=
                    !stopScan
                        && failure != null
                        && HciException.has(failure, Status.COMMAND_DISALLOWED));
  }

  private CompletableFuture<Void> scan() {
    boolean listened = !requests.scans().isEmpty();
    boolean wanted =
        connector.isTrying()
            ? listened && !scanBlocksConnecting
            : listened || connector.isSeeking();
    Scanner.Mode mode =
        Scanner.Mode.of(
            requests.scans().stream().anyMatch(LeRequests.Scan::active),
            media.isStreaming(),
            own.current(),
            connector.round() + scanRounds);
    return scanner
        .apply((wanted && own.isUsable()) ? Optional.of(mode) : Optional.empty())
        .whenComplete(
            (value, failure) -> {
              if (failure == null) {
                toldOfFailure.clear();
              } else if (!connector.isTrying()) {
                requests.scans().stream()
                    .filter(toldOfFailure::add)
                    .forEach(scan -> tellFailure(scan, BluetoothException.from(failure)));
              }
            });
  }

  private void heard(ScanReports.Report report) {
    connector.heard(report);
    for (LeRequests.Scan scan : requests.scans()) {
      if (scan.filter().matches(report)) {
        controller.callbacks().call(scan.listener(), listener -> listener.found(adapter, report));
      }
    }
  }

  private void tellFailure(LeRequests.Scan scan, BluetoothException cause) {
    controller
        .callbacks()
        .call(scan.listener(), listener -> listener.failed(adapter, cause.during("scan")));
  }

  private boolean isPresent() {
    return controller.info().has(Bearer.LE);
  }

  private static BluetoothException absent() {
    return new BluetoothException(Reason.UNSUPPORTED, "the controller has no LE radio");
  }

  /** Subevent n is bit n - 1. Old controllers refuse bits that they do not know. */
  private long eventMask() {
    ControllerInfo info = controller.info();
    return 0x1F
        | (info.has(LeFeature.PARAMETER_REQUEST) ? 1 << 5 : 0)
        | (info.has(LeFeature.DATA_LENGTH) ? 1 << 6 : 0)
        | (info.has(LeFeature.PHY_2M) || info.has(LeFeature.CODED_PHY) ? 1 << 11 : 0)
        | (info.has(LeFeature.EXTENDED_ADVERTISING) ? 1 << 9 | 1 << 12 | 1 << 17 : 0);
  }
}

package bt.core.le;

import static java.util.concurrent.CompletableFuture.completedFuture;

import bt.api.Address;
import bt.api.Alarm;
import bt.api.Bearer;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.Registration;
import bt.core.device.RemoteDevice;
import bt.core.le.ScanReports.Report;
import bt.core.link.Controller;
import bt.core.link.Link;
import bt.core.link.LinkAddresses;
import bt.core.link.Links;
import bt.core.runtime.Futures;
import bt.hci.packet.HciException;
import bt.hci.packet.LeAddress;
import bt.hci.packet.LeCommandSet;
import bt.hci.packet.LeEvent.LeConnectionComplete;
import bt.hci.packet.LeLinkControl;
import bt.hci.packet.LeTiming;
import bt.hci.packet.Status;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Keeps links to the devices that somebody holds. It connects only to a device that the scan has
 * just heard, so that one which is away never blocks the rest, and private addresses need no list
 * in the controller.
 */
final class LeConnector {
  static final Duration CONNECT_LIMIT = Duration.ofSeconds(20);

  /** How long one try may keep others waiting. Alone, it gets three times as long. */
  static final Duration TRY_LIMIT = Duration.ofSeconds(4);

  static final Duration RETRY_PAUSE = Duration.ofSeconds(1);
  private static final int PATIENT_ROUNDS = 3;

  /** 30 to 50 ms, and 5 s to give up (Core 5.4, Vol 3, Part C, appendix A). */
  private static final LeTiming INITIAL_TIMING = new LeTiming(24, 40, 0, 500);

  private final class Wanted {
    /** Set while a failure keeps it from being tried. */
    final Alarm rest = new Alarm(controller.stack());

    final List<CompletableFuture<Link>> waiting = new ArrayList<>();

    /** Each says whether its holder may have the link now. */
    final List<BooleanSupplier> holders = new ArrayList<>();

    @Nullable Registration use;
    @Nullable LeAddress heardAs;

    /** What to tell a call that has waited in vain. */
    BluetoothException failure = unheard();

    boolean givenUp;

    boolean isSought() {
      return use == null && !givenUp && holders.stream().anyMatch(BooleanSupplier::getAsBoolean);
    }

    boolean isCandidate() {
      return isSought() && heardAs != null && !rest.isSet() && !equals(trying);
    }
  }

  private final Controller controller;
  private final Links links;
  private final LeCommandSet commandSet;
  private final OwnAddress own;
  private final AddressResolver resolver;
  private final Runnable changed;
  private final Alarm tryTimer;

  /** By the address that the holder gave, which pairing may have made an alias. */
  private final Map<Address, Wanted> wanted = new LinkedHashMap<>();

  private @Nullable Wanted trying;
  private int round;

  LeConnector(
      Controller controller,
      Links links,
      LeCommandSet commandSet,
      OwnAddress own,
      AddressResolver resolver,
      Runnable changed) {
    this.controller = controller;
    this.links = links;
    this.commandSet = commandSet;
    this.own = own;
    this.resolver = resolver;
    this.changed = changed;
    this.tryTimer = new Alarm(controller.stack());
    controller.on(LeConnectionComplete.class, this::completed);
    controller.onGone(
        cause -> {
          tryTimer.cancel();
          fail(wanted.values().stream(), cause);
        });
  }

  /** Keeps a link to the device, making it again whenever it is lost, until this is closed. */
  Registration hold(Address address, BooleanSupplier allowed) {
    Wanted device = wanted.computeIfAbsent(address, unused -> new Wanted());
    device.holders.add(allowed);
    device.givenUp = false;
    linkTo(address).ifPresent(link -> attach(device, link));
    if (device.isSought()) {
      round++;
      changed.run();
    }
    return () -> release(address, device, allowed);
  }

  /** A link to the device, for the caller to use before it is dropped as idle. */
  CompletableFuture<Link> connect(Address address) {
    Optional<BluetoothException> ban = controller.ban(address);
    if (ban.isPresent()) {
      return CompletableFuture.failedFuture(ban.get());
    }
    Optional<Link> existing = linkTo(address);
    if (existing.isPresent()) {
      return completedFuture(existing.get());
    }
    Registration hold = hold(address, () -> controller.ban(address).isEmpty());
    Wanted device = Objects.requireNonNull(wanted.get(address));
    CompletableFuture<Link> result = new CompletableFuture<>();
    device.waiting.add(result);
    Alarm limit = new Alarm(controller.stack());
    limit.set(CONNECT_LIMIT, () -> result.completeExceptionally(device.failure));
    return Futures.tidied(
        result,
        () -> {
          limit.cancel();
          device.waiting.removeIf(CompletableFuture::isDone);
          hold.close();
        });
  }

  /** Fails the calls that wait for a link to the device. Holds go on. */
  void cancel(Address identity, BluetoothException cause) {
    fail(holdersOf(identity), cause);
  }

  boolean isSeeking() {
    return wanted.values().stream().anyMatch(Wanted::isSought);
  }

  /** Changes when a new device is sought. */
  int round() {
    return round;
  }

  boolean isTrying() {
    return trying != null;
  }

  boolean hasCandidate() {
    return candidate().isPresent();
  }

  void heard(Report report) {
    Wanted device = wanted.get(report.address());
    if (device == null && report.identity().kind() != report.onAir().kind()) {
      device = holdersOf(report.address()).findAny().orElse(null);
    }
    if (device != null && device.isSought() && report.isConnectable()) {
      boolean news = device.heardAs == null;
      device.heardAs = report.onAir();
      if (news) {
        changed.run();
      }
    }
  }

  /** Begins to connect to the next device that was heard. Fails if the controller refuses. */
  CompletableFuture<Void> tryNext() {
    Map.Entry<Address, Wanted> next = trying == null ? candidate().orElse(null) : null;
    if (next == null) {
      return Futures.done();
    }
    Wanted device = next.getValue();
    // To the back of the line.
    Address address = next.getKey();
    wanted.remove(address);
    wanted.put(address, device);
    trying = device;
    awaitTry(PATIENT_ROUNDS);
    LeAddress peer = Objects.requireNonNull(device.heardAs);
    CompletableFuture<Void> sent =
        controller
            .send(commandSet.createConnection(peer, own.current(), INITIAL_TIMING))
            .thenRun(() -> {});
    Futures.onFailure(sent, this::tryFailed);
    return sent;
  }

  /** Ends the try that is under way. The controller reports its end like any other. */
  void cancelTry() {
    if (trying != null) {
      controller.send(LeLinkControl.LE_CREATE_CONNECTION_CANCEL);
      tryTimer.set(TRY_LIMIT, () -> tryFailed(unanswered()));
    }
  }

  private void awaitTry(int rounds) {
    tryTimer.set(
        TRY_LIMIT,
        () -> {
          if (rounds > 1 && candidate().isEmpty()) {
            awaitTry(rounds - 1);
          } else {
            cancelTry();
          }
        });
  }

  private Optional<Map.Entry<Address, Wanted>> candidate() {
    return wanted.entrySet().stream().filter(entry -> entry.getValue().isCandidate()).findFirst();
  }

  private void completed(LeConnectionComplete event) {
    if (!event.status().isSuccess()) {
      // Our own cancel reads as an unknown connection.
      tryFailed(
          event.status().equals(Status.UNKNOWN_CONNECTION)
              ? unanswered()
              : new HciException("no link", event.status()));
      return;
    }
    if (event.central()) {
      trying = null;
      tryTimer.cancel();
    }
    LeAddress identity = resolver.resolve(event.peer());
    RemoteDevice known = controller.device(identity.address());
    if (known.leBond().isEmpty()) {
      known.setLeAddressType(identity.random());
    }
    LinkAddresses addresses = new LinkAddresses(own.current(), event.peer());
    Link link = links.openLe(known.address(), event.handle(), event.central(), addresses);
    Optional<BluetoothException> ban = controller.ban(link.address());
    if (ban.isPresent()) {
      // LE has no way to refuse a link.
      controller.turnedAway(link.address(), ban.get());
      link.acl().silence();
      links.disconnect(link, Status.REMOTE_USER_TERMINATED);
    } else {
      holdersOf(link.address()).toList().forEach(device -> attach(device, link));
    }
    link.onClose(cause -> changed.run());
    changed.run();
  }

  private static void fail(Stream<Wanted> devices, BluetoothException cause) {
    devices
        .flatMap(device -> device.waiting.stream())
        .toList()
        .forEach(result -> result.completeExceptionally(cause));
  }

  private static BluetoothException unheard() {
    return new BluetoothException(
        Reason.TIMEOUT,
        "it was not heard advertising within %d s: it is off, out of range or connected elsewhere"
            .formatted(CONNECT_LIMIT.toSeconds()));
  }

  private static BluetoothException unanswered() {
    return new BluetoothException(
        Reason.TIMEOUT, "it advertises, but did not accept the connection");
  }

  private void tryFailed(BluetoothException cause) {
    Wanted device = trying;
    trying = null;
    tryTimer.cancel();
    if (device != null) {
      device.failure = cause;
      rest(device);
    }
    changed.run();
  }

  private void rest(Wanted device) {
    device.heardAs = null;
    device.rest.set(
        RETRY_PAUSE,
        () -> {
          round += device.isSought() && device.heardAs == null ? 1 : 0;
          changed.run();
        });
  }

  private void attach(Wanted device, Link link) {
    if (device.use != null) {
      return;
    }
    long since = controller.stack().nanos();
    Registration use = link.use();
    device.heardAs = null;
    device.failure = unheard();
    Registration watch =
        link.onClose(
            cause -> {
              device.use = null;
              // Trying again with a key that the device has lost would only drain its battery.
              device.givenUp =
                  device.waiting.isEmpty() && controller.device(link.address()).isKeyMissing();
              if (controller.stack().nanos() - since < RETRY_PAUSE.toNanos()
                  && link.endedWith(Status.FAILED_TO_ESTABLISH, Status.MIC_FAILURE)) {
                rest(device);
              }
              changed.run();
            });
    if (link.isOpen()) {
      device.use =
          () -> {
            watch.close();
            use.close();
          };
      List.copyOf(device.waiting).forEach(result -> result.complete(link));
    }
  }

  private void release(Address address, Wanted device, BooleanSupplier holder) {
    device.holders.remove(holder);
    if (!device.holders.isEmpty()) {
      return;
    }
    wanted.remove(address);
    if (device.use != null) {
      device.use.close();
    }
    if (device.equals(trying)) {
      cancelTry();
    }
    changed.run();
  }

  private Stream<Wanted> holdersOf(Address identity) {
    return wanted.entrySet().stream()
        .filter(entry -> controller.devices().identityOf(entry.getKey()).equals(identity))
        .map(Map.Entry::getValue);
  }

  private Optional<Link> linkTo(Address address) {
    return links
        .find(controller.devices().identityOf(address), Bearer.LE)
        .filter(link -> links.endOf(link).isEmpty());
  }
}

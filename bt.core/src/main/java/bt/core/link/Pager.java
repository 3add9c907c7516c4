package bt.core.link;

import static java.util.concurrent.CompletableFuture.completedFuture;

import bt.api.Address;
import bt.api.Alarm;
import bt.api.Bearer;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.core.device.ControllerInfo;
import bt.core.device.Quirks;
import bt.core.runtime.Futures;
import bt.core.runtime.Recent;
import bt.core.runtime.Turns;
import bt.hci.packet.ConnectionEvent.ConnectionComplete;
import bt.hci.packet.ConnectionEvent.ConnectionRequest;
import bt.hci.packet.ConnectionEvent.RoleChange;
import bt.hci.packet.DiscoveryEvent.RemoteNameRequestComplete;
import bt.hci.packet.HciException;
import bt.hci.packet.LinkControl;
import bt.hci.packet.Status;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Makes Classic links in both directions, and asks devices for their names. */
public final class Pager {
  /** The controller's own page timeout is 5.12 s; this is for one that never reports it. */
  static final Duration LIMIT = Duration.ofSeconds(15);

  /** Role switches that are remembered for links which are still on their way. */
  private static final int EARLY_SWITCH_LIMIT = 16;

  private final Controller controller;
  private final Links links;

  /** Controllers page one device at a time, for a link or for a name. */
  private final Turns pages;

  private final Map<Address, CompletableFuture<Link>> connecting = new HashMap<>();
  private final Map<Address, CompletableFuture<Void>> naming = new HashMap<>();
  private final Map<Address, Boolean> switchedRoles = new Recent<>(EARLY_SWITCH_LIMIT);

  /** Devices whose pages we have accepted, each with the timer that ends the wait for its link. */
  private final Map<Address, Alarm> accepted = new HashMap<>();

  private BooleanSupplier endInquiry = () -> false;
  private boolean open;

  public Pager(Controller controller, Links links) {
    this.controller = controller;
    this.links = links;
    this.pages = new Turns(controller.stack());
    controller.on(ConnectionRequest.class, this::requested);
    controller.on(ConnectionComplete.class, this::completed);
    controller.on(RoleChange.class, this::roleChanged);
    controller.on(RemoteNameRequestComplete.class, this::named);
    controller.onGone(this::abandon);
  }

  /** Sets how to end an inquiry that is in a page's way. It says whether there was one. */
  void onPageDisallowed(BooleanSupplier endInquiry) {
    this.endInquiry = endInquiry;
  }

  /** Begins to make and accept links. */
  public void open() {
    open = true;
  }

  /** Makes and accepts no more links, and gives up those that are on their way. */
  public void close() {
    abandon(new BluetoothException(Reason.NOT_READY, "Bluetooth is turning off"));
  }

  /** The link to the device, which is paged if there is none. */
  public CompletableFuture<Link> connect(Address device) {
    if (!open) {
      return Futures.failed(
          Reason.NOT_READY,
          controller.info().has(Bearer.CLASSIC)
              ? "Bluetooth is not on"
              : "the controller has no Classic radio");
    }
    Optional<BluetoothException> ban = controller.ban(device);
    if (ban.isPresent()) {
      return CompletableFuture.failedFuture(ban.get());
    }
    Optional<Link> existing = links.find(device, Bearer.CLASSIC);
    if (existing.isPresent()) {
      return links
          .endOf(existing.get())
          .map(end -> end.thenCompose(unused -> connect(device)))
          .orElseGet(() -> completedFuture(existing.get()));
    }
    return once(connecting, device, true, result -> page(device, result));
  }

  /** Gives up paging the device, if it is being paged. */
  public void cancel(Address device, BluetoothException cause) {
    Optional.ofNullable(connecting.get(device))
        .ifPresent(result -> result.completeExceptionally(cause));
  }

  /** Asks for the device's name, and stores it. */
  public CompletableFuture<Void> requestName(Address device) {
    return once(
        naming,
        device,
        links.find(device, Bearer.CLASSIC).isEmpty(),
        result -> {
          controller.stack().deadline(result, LIMIT, "the device's name");
          Futures.onFailure(
              controller.send(
                  LinkControl.remoteNameRequest(device, controller.device(device).pageHint())),
              result::completeExceptionally);
        });
  }

  /** Starts an operation on a device, unless the same one is under way. */
  private <T> CompletableFuture<T> once(
      Map<Address, CompletableFuture<T>> running,
      Address device,
      boolean needsPage,
      Consumer<CompletableFuture<T>> start) {
    CompletableFuture<T> shared = running.get(device);
    if (shared != null) {
      return shared.copy();
    }
    CompletableFuture<T> result = new CompletableFuture<>();
    running.put(device, result);
    CompletableFuture<T> tidied = Futures.tidied(result, () -> running.remove(device, result));
    Supplier<CompletableFuture<T>> operation =
        () -> {
          if (!result.isDone()) {
            start.accept(result);
          }
          return result;
        };
    Futures.onFailure(
        needsPage ? pages.take(operation) : operation.get(), result::completeExceptionally);
    return tidied;
  }

  private void page(Address device, CompletableFuture<Link> result) {
    Futures.onFailure(
        controller.stack().deadline(result, LIMIT, "an answer from the device"),
        cause -> {
          if (!(cause instanceof HciException)) {
            controller.send(LinkControl.createConnectionCancel(device));
          }
        });
    if (accepted.containsKey(device)) {
      return;
    }
    boolean maySwitch = !controller.hasQuirk(device, Quirks.NO_ROLE_SWITCH);
    var command =
        LinkControl.createConnection(device, controller.device(device).pageHint(), maySwitch);
    // Many controllers cannot page during an inquiry.
    CompletableFuture<Status> sent =
        controller
            .send(command)
            .exceptionallyCompose(
                failure ->
                    HciException.has(failure, Status.COMMAND_DISALLOWED)
                            && !result.isDone()
                            && endInquiry.getAsBoolean()
                        ? controller.send(command)
                        : CompletableFuture.failedFuture(failure));
    Futures.onFailure(
        sent,
        cause -> {
          // If the device is paging us at this moment, its link serves as well.
          if (!accepted.containsKey(device) && !HciException.has(cause, Status.CONNECTION_EXISTS)) {
            result.completeExceptionally(cause);
          }
        });
  }

  private void requested(ConnectionRequest request) {
    Address device = request.address();
    Optional<BluetoothException> ban = controller.ban(device);
    if (!request.acl()) {
      controller.send(
          LinkControl.rejectSynchronousConnectionRequest(device, Status.LIMITED_RESOURCES));
    } else if (!open || device.equals(controller.info().address())) {
      // A device that claims our own address can reflect our authentication back at us.
      controller.send(LinkControl.rejectConnectionRequest(device, Status.UNACCEPTABLE_ADDRESS));
    } else if (ban.isPresent()) {
      controller.turnedAway(device, ban.get());
      controller.send(LinkControl.rejectConnectionRequest(device, Status.UNACCEPTABLE_ADDRESS));
    } else {
      controller.device(device).setDeviceClass(request.deviceClass());
      accepted
          .computeIfAbsent(device, unused -> new Alarm(controller.stack()))
          .set(LIMIT, () -> accepted.remove(device));
      Futures.onFailure(
          controller.send(LinkControl.acceptConnectionRequest(device)),
          cause -> stopAwaiting(device));
    }
  }

  /** Tells whether the device's link was awaited. */
  private boolean stopAwaiting(Address device) {
    Alarm timer = accepted.remove(device);
    if (timer != null) {
      timer.cancel();
    }
    return timer != null;
  }

  private void completed(ConnectionComplete event) {
    Address device = event.address();
    // If the two sides' pages have crossed, the other one's link is still to come.
    if (!event.acl() || event.status().equals(Status.CONNECTION_EXISTS)) {
      return;
    }
    Optional<CompletableFuture<Link>> waiting = Optional.ofNullable(connecting.get(device));
    boolean incoming = stopAwaiting(device);
    Boolean switched = switchedRoles.remove(device);
    if (!event.status().isSuccess()) {
      cancel(device, new HciException("no link", event.status()));
      return;
    }
    // When both sides paged, some controllers report the one link twice.
    if (links.find(event.handle()).filter(link -> link.address().equals(device)).isPresent()) {
      return;
    }
    Link link = links.openClassic(device, event.handle(), switched != null ? switched : !incoming);
    if (!open || controller.ban(device).isPresent()) {
      links.disconnect(link, open ? Status.REMOTE_USER_TERMINATED : Status.POWER_OFF);
      return;
    }
    forbidRoleSwitchIfNeeded(link);
    requestName(device);
    waiting.ifPresent(result -> result.complete(link));
  }

  private void forbidRoleSwitchIfNeeded(Link link) {
    if (controller.hasQuirk(link.address(), Quirks.NO_ROLE_SWITCH)
        && controller.info().has(ControllerInfo.OptionalCommand.WRITE_LINK_POLICY)) {
      controller.send(
          LinkControl.writeLinkPolicySettings(
              link.handle(), false, controller.info().has(ControllerInfo.Feature.SNIFF)));
    }
  }

  private void roleChanged(RoleChange event) {
    if (event.status().isSuccess()) {
      links
          .find(event.address(), Bearer.CLASSIC)
          .ifPresentOrElse(
              link -> link.setCentral(event.central()),
              () -> switchedRoles.put(event.address(), event.central()));
    }
  }

  private void named(RemoteNameRequestComplete event) {
    CompletableFuture<Void> result = naming.get(event.address());
    if (result != null && event.status().isSuccess()) {
      controller.device(event.address()).setName(event.name());
      result.complete(null);
    } else if (result != null) {
      result.completeExceptionally(new HciException("no name", event.status()));
    }
  }

  private void abandon(BluetoothException cause) {
    open = false;
    List.copyOf(connecting.values()).forEach(result -> result.completeExceptionally(cause));
    List.copyOf(naming.values()).forEach(result -> result.completeExceptionally(cause));
  }
}

package bt.core.link;

import bt.api.Address;
import bt.api.Alarm;
import bt.api.Bearer;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.adapter.Device;
import bt.api.adapter.Sighting;
import bt.core.device.InquiryData;
import bt.core.device.RemoteDevice;
import bt.core.runtime.Futures;
import bt.hci.packet.DiscoveryEvent.InquiryComplete;
import bt.hci.packet.DiscoveryEvent.InquiryResult;
import bt.hci.packet.DiscoveryEvent.Response;
import bt.hci.packet.HciException;
import bt.hci.packet.LinkControl;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.OptionalInt;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Finds Classic devices: an inquiry, then a name request to each that did not give its name. */
public final class Inquirer {
  static final Duration LONGEST = Duration.ofMinutes(1);
  static final Duration LISTENER_LIMIT = Duration.ofSeconds(30);
  private static final long UNIT_MILLIS = 1280;
  private static final int DEVICE_LIMIT = 1024;

  /** Each may take a page timeout, so the rest are reported without a name. */
  private static final int NAME_LIMIT = 16;

  private record Found(Device device, OptionalInt rssi) implements Sighting {}

  private static final class Search {
    final CompletableFuture<Void> result = new CompletableFuture<>();
    final Set<Address> seen = new HashSet<>();
    final Deque<Response> nameless = new ArrayDeque<>();
    final Consumer<Sighting> listener;
    boolean inquiring = true;

    Search(Consumer<Sighting> listener) {
      this.listener = listener;
    }
  }

  private final Controller controller;
  private final Pager pager;
  private final Alarm timer;
  private @Nullable Search search;

  public Inquirer(Controller controller, Pager pager) {
    this.controller = controller;
    this.pager = pager;
    this.timer = new Alarm(controller.stack());
    controller.on(InquiryResult.class, event -> event.responses().forEach(this::found));
    controller.on(InquiryComplete.class, this::completed);
    controller.onGone(this::abandon);
    pager.onPageDisallowed(this::endEarly);
  }

  /** The listener is called off the stack thread, and has heard all when the result completes. */
  public CompletableFuture<Void> inquire(Duration length, Consumer<Sighting> listener) {
    if (length.compareTo(Duration.ZERO) <= 0 || length.compareTo(LONGEST) > 0) {
      return Futures.failed(Reason.INVALID, "a Classic scan lasts more than 0 and at most 60 s");
    }
    if (!controller.info().has(Bearer.CLASSIC)) {
      return Futures.failed(Reason.UNSUPPORTED, "the controller has no Classic radio");
    }
    if (search != null) {
      return Futures.failed(
          Reason.BUSY, "another Classic scan is running; try again when it has ended");
    }
    Search started = new Search(listener);
    search = started;
    started.result.whenComplete(
        (value, failure) -> {
          stopInquiry(started);
          search = null;
        });
    // The controller counts in coarse units, so it is given more and stopped on time.
    timer.set(length, () -> askNames(started));
    int units = (int) (length.toMillis() / UNIT_MILLIS) + 1;
    Futures.onFailure(
        controller.send(LinkControl.inquiry(units)), started.result::completeExceptionally);
    return started.result;
  }

  /** Ends the search that is running, if one is. */
  public void abandon(BluetoothException cause) {
    if (search != null) {
      search.result.completeExceptionally(cause);
    }
  }

  private boolean endEarly() {
    Search running = search;
    if (running == null || !running.inquiring) {
      return false;
    }
    askNames(running);
    return true;
  }

  private void found(Response response) {
    Search running = search;
    if (running == null || !running.inquiring || running.seen.size() >= DEVICE_LIMIT) {
      return;
    }
    RemoteDevice device = controller.device(response.address());
    device.setPageHint(
        new LinkControl.PageHint(
            Math.min(response.pageScanMode(), 2), OptionalInt.of(response.clockOffset())));
    device.setDeviceClass(response.deviceClass());
    device.noteSeen();
    InquiryData.completeName(response.extended()).ifPresent(device::setName);
    if (!running.seen.add(response.address())) {
      return;
    }
    if (device.snapshot().name().isEmpty() && running.nameless.size() < NAME_LIMIT) {
      running.nameless.add(response);
    } else {
      report(running, response);
    }
  }

  private void completed(InquiryComplete event) {
    Search running = search;
    if (running == null || !running.inquiring) {
      return;
    }
    running.inquiring = false;
    if (event.status().isSuccess()) {
      askNames(running);
    } else {
      running.result.completeExceptionally(new HciException("the inquiry failed", event.status()));
    }
  }

  private void stopInquiry(Search running) {
    timer.cancel();
    if (running.inquiring) {
      running.inquiring = false;
      controller.send(LinkControl.INQUIRY_CANCEL);
    }
  }

  private void askNames(Search running) {
    if (running.result.isDone()) {
      return;
    }
    stopInquiry(running);
    Response next = running.nameless.poll();
    if (next == null) {
      controller.stack().deadline(running.result, LISTENER_LIMIT, "the scan's listener");
      Futures.forward(
          controller.callbacks().caughtUp(running.listener), running.result, controller.stack());
      return;
    }
    boolean named = controller.device(next.address()).snapshot().name().isPresent();
    Futures.settled(named ? Futures.done() : pager.requestName(next.address()))
        .thenRun(
            () -> {
              report(running, next);
              askNames(running);
            });
  }

  private void report(Search running, Response response) {
    if (!running.result.isDone()) {
      Sighting sighting =
          new Found(controller.device(response.address()).snapshot(), response.rssi());
      controller.callbacks().call(running.listener, listener -> listener.accept(sighting));
    }
  }
}

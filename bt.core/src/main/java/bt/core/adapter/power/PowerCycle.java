package bt.core.adapter.power;

import bt.api.Address;
import bt.api.Bearer;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.adapter.Device;
import bt.core.adapter.connect.Connections;
import bt.core.adapter.context.AdapterConfig;
import bt.core.adapter.context.AdapterContext;
import bt.core.adapter.controller.ChipSetup;
import bt.core.adapter.controller.ControllerSetup;
import bt.core.adapter.controller.ControllerSetup.Step;
import bt.core.adapter.controller.Stack;
import bt.core.device.ControllerInfo;
import bt.core.device.Devices;
import bt.core.device.PairingPolicy;
import bt.core.device.Quirks;
import bt.core.le.OwnIdentity;
import bt.core.link.Controller;
import bt.core.profile.ProfileSupervisor;
import bt.core.runtime.Futures;
import bt.core.store.Store;
import bt.hci.host.Hci;
import bt.hci.transport.HciPacket;
import bt.hci.transport.Transport;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One use of a controller: opening its transport, probing it, building the stack, letting it go.
 */
final class PowerCycle implements Hci.Observer {
  private record Stored(Devices devices, OwnIdentity identity, Quirks quirks) {}

  final Hci hci;
  final ChipSetup chip;
  private final AdapterContext context;
  private final Consumer<BluetoothException> lost;
  private final Runnable changed;
  private final String spec;
  private final CompletableFuture<Void> gone = new CompletableFuture<>();
  private @Nullable Transport transport;
  private @Nullable CompletableFuture<Void> opening;
  private boolean opened;
  private ControllerSetup.@Nullable Found found;
  private @Nullable Connections connections;

  /**
   * Nothing happens until the {@link #probeSteps} run.
   *
   * @param lost hears if the controller fails
   * @param changed hears when the adapter's properties may have changed
   */
  PowerCycle(AdapterContext context, Consumer<BluetoothException> lost, Runnable changed) {
    this.context = context;
    this.lost = lost;
    this.changed = changed;
    this.spec = context.config().core.transport();
    this.hci = new Hci(context.thread, context.thread::executeHere, context.thread, this);
    this.chip = new ChipSetup(context, hci, gone);
  }

  /** The steps from nothing to a controller that takes commands. */
  List<Step> probeSteps(Consumer<Duration> extendLimit) {
    List<Step> steps = new ArrayList<>();
    steps.add(this::open);
    steps.add(() -> chip.run(extendLimit));
    steps.add(() -> ControllerSetup.probe(hci).thenAccept(result -> found = result));
    steps.addAll(ControllerSetup.commonSteps(hci, this::info));
    return steps;
  }

  /** Reads the store, and makes the {@link #stack}. Devices that are in memory already are kept. */
  CompletableFuture<Void> build(
      Optional<Devices> known, Consumer<Device> deviceChanged, ProfileSupervisor profiles) {
    AdapterConfig config = context.config();
    ControllerInfo info = info();
    return context
        .thread
        .offload(() -> load(config, info, known, deviceChanged))
        .thenAccept(stored -> build(stored, profiles));
  }

  /** Opens the transport, unless that has begun. */
  CompletableFuture<Void> open() {
    if (opening == null) {
      opening = Futures.attempt(this::openTransport);
    }
    return opening.copy();
  }

  ControllerInfo info() {
    return Objects.requireNonNull(found).info();
  }

  /** The controller and the layers on it, once they are built. The doctor reads the first. */
  Map<String, Object> describe() {
    Map<String, Object> described = new LinkedHashMap<>();
    if (connections != null) {
      ControllerInfo info = info();
      Map<String, Object> controller = new LinkedHashMap<>();
      controller.put("address", chip.addressOf(info).toString());
      chip.driverName().ifPresent(name -> controller.put("driver", name));
      controller.put("hciVersion", info.version().hciVersion());
      controller.put("company", info.version().company());
      controller.put("features", "0x%016X".formatted(info.features()));
      controller.put(
          "radios", Stream.of(Bearer.values()).filter(info::has).map(Bearer::name).toList());
      described.put("controller", controller);
      described.putAll(connections.stack.describe());
    }
    return described;
  }

  Optional<Stack> stack() {
    return connections().map(built -> built.stack);
  }

  Optional<Connections> connections() {
    return Optional.ofNullable(connections);
  }

  /** Whether it runs on what the settings and the installed bundles now ask for. */
  boolean isCurrent() {
    return spec.equals(context.config().core.transport())
        && context.transport().equals(Optional.ofNullable(transport));
  }

  /** Whether it needed a transport that has now gone. */
  boolean hasLostItsTransport() {
    return transport != null && context.transport().isEmpty();
  }

  /** Whether the controller has ever answered, so that a last Reset is worth waiting for. */
  boolean hasAnswered() {
    return found != null;
  }

  String diagnose() {
    if (!opened) {
      return spec + " did not open; check that the controller is there";
    }
    String advice =
        hasAnswered() ? "" : "; check that it is powered, and its baud rate and flow control";
    return hci.outstanding()
        .map(command -> "the controller on " + spec + " did not answer " + command + advice)
        .orElse("the controller, a device or the disk was too slow");
  }

  void close() {
    BluetoothException cause = new BluetoothException(Reason.NOT_READY, "Bluetooth was turned off");
    hci.close(cause);
    gone.completeExceptionally(cause);
  }

  @Override
  public void packet(HciPacket packet, boolean received) {
    context.capture.add(packet, received);
  }

  @Override
  public void dropped(String counter) {
    context.counters.add(counter);
  }

  @Override
  public void failed(BluetoothException cause) {
    if (gone.completeExceptionally(cause)) {
      lost.accept(cause);
    }
  }

  private CompletableFuture<Void> openTransport() {
    Transport chosen = context.transport().orElseThrow(context::noTransport);
    transport = chosen;
    return context
        .thread
        .offload(() -> chosen.open(spec, hci.receiver()), gone)
        .exceptionally(
            failure -> {
              BluetoothException cause = BluetoothException.from(failure);
              throw cause.getCause() instanceof IOException
                  ? new BluetoothException(
                      Reason.DISCONNECTED, String.valueOf(cause.getMessage()), cause)
                  : cause;
            })
        .thenAccept(
            port -> {
              opened = true;
              hci.attach(port);
            });
  }

  private Stored load(
      AdapterConfig config,
      ControllerInfo info,
      Optional<Devices> known,
      Consumer<Device> deviceChanged) {
    Address address = chip.addressOf(info);
    Store store = new Store(config.store(), address, context.disk);
    try {
      Optional<Devices> same = known.filter(devices -> devices.areIn(store));
      Devices devices = same.isPresent() ? same.get() : new Devices(store, deviceChanged);
      OwnIdentity identity = OwnIdentity.load(devices.adapterValues(), info.address(), address);
      return new Stored(devices, identity, Quirks.load(config.quirks()));
    } catch (IOException e) {
      throw new BluetoothException(Reason.FAILED, store.unreadable(e), e);
    }
  }

  private void build(Stored stored, ProfileSupervisor profiles) {
    if (gone.isDone()) {
      throw new BluetoothException(Reason.DISCONNECTED, "the controller has gone");
    }
    PairingPolicy policy =
        new PairingPolicy(
            context.thread, () -> stack().ifPresent(built -> built.discoverability.update()));
    Controller controller =
        new Controller(
            context.thread,
            hci,
            info(),
            stored.devices(),
            stored.quirks(),
            policy,
            context::agent,
            context.callbacks,
            context.counters,
            context.events::publish,
            gone);
    Stack stack =
        new Stack(
            controller,
            Objects.requireNonNull(found).buffers(),
            stored.identity(),
            context,
            profiles,
            changed);
    connections = new Connections(stack);
    changed.run();
  }
}

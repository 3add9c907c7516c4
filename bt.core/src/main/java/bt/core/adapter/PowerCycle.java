package bt.core.adapter;

import bt.api.Address;
import bt.api.Bearer;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.adapter.Device;
import bt.api.adapter.RadioTime;
import bt.api.file.FileErrors;
import bt.core.adapter.PowerStates.Step;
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
  private final ChipSetup chip;
  private final Surroundings around;
  private final Consumer<BluetoothException> lost;
  private final Runnable changed;
  private final String spec;
  private final CompletableFuture<Void> gone = new CompletableFuture<>();
  private @Nullable Transport transport;
  private @Nullable CompletableFuture<Void> opening;
  private boolean opened;
  private ControllerSetup.@Nullable Found found;
  private @Nullable Stack stack;

  /**
   * Nothing happens until the {@link #steps} run.
   *
   * @param lost hears if the controller fails
   * @param changed hears when the adapter's properties may have changed
   */
  PowerCycle(Surroundings around, Consumer<BluetoothException> lost, Runnable changed) {
    this.around = around;
    this.lost = lost;
    this.changed = changed;
    this.spec = around.config().get().transport();
    this.hci = new Hci(around.thread(), around.thread()::executeHere, around.thread(), this);
    this.chip = new ChipSetup(around, hci, gone);
  }

  /** The steps from nothing to a {@link #stack}. Devices that are in memory already are kept. */
  List<Step> steps(
      Optional<Devices> known,
      Consumer<Device> deviceChanged,
      ProfileSupervisor profiles,
      Consumer<Duration> extendLimit) {
    List<Step> steps = probeSteps(extendLimit);
    steps.add(() -> load(known, deviceChanged).thenAccept(stored -> build(stored, profiles)));
    return steps;
  }

  /** The steps from nothing to a controller that takes commands. */
  List<Step> probeSteps(Consumer<Duration> extendLimit) {
    List<Step> steps = new ArrayList<>();
    steps.add(this::open);
    steps.add(() -> chip.run(extendLimit));
    steps.add(() -> ControllerSetup.probe(hci).thenAccept(result -> found = result));
    steps.addAll(ControllerSetup.commonSteps(hci, () -> found().info()));

    return steps;
  }

  /** Opens the transport, unless that has begun. */
  CompletableFuture<Void> open() {
    if (opening == null) {
      opening = Futures.attempt(this::openTransport);
    }
    return opening.copy();
  }

  ControllerInfo info() {
    return found().info();
  }

  /** What the controller has counted since the last call, if its driver can tell. */
  CompletableFuture<Optional<RadioTime>> radioTime() {
    return chip.radioTime();
  }

  /** The controller and the layers on it, once they are built. The doctor reads the first. */
  Map<String, Object> describe() {
    Map<String, Object> described = new LinkedHashMap<>();
    if (stack != null) {
      ControllerInfo info = info();
      Map<String, Object> controller = new LinkedHashMap<>();
      controller.put("address", chip.addressOf(info).toString());
      chip.driverName().ifPresent(name -> controller.put("driver", name));
      controller.put("hciVersion", info.version().hci());
      controller.put("company", info.version().company());
      controller.put("features", "0x%016X".formatted(info.features()));
      controller.put(
          "radios", Stream.of(Bearer.values()).filter(info::has).map(Bearer::name).toList());
      described.put("controller", controller);
      described.putAll(stack.describe());
    }
    return described;
  }

  Optional<Stack> stack() {
    return Optional.ofNullable(stack);
  }

  /** Whether it runs on what the settings and the installed bundles now ask for. */
  boolean isCurrent() {
    return spec.equals(around.config().get().transport())
        && around.transport().equals(Optional.ofNullable(transport));
  }

  /** Whether it needed a transport that has now gone. */
  boolean hasLostItsTransport() {
    return transport != null && around.transport().isEmpty();
  }

  /** Whether the controller has ever answered, so that a last Reset is worth waiting for. */
  boolean hasAnswered() {
    return found != null;
  }

  String diagnose() {
    if (!opened) {
      return spec + " did not open; check that the controller is there";
    }
    return hci.outstanding()
        .map(
            command ->
                "the controller on "
                    + spec
                    + " did not answer "
                    + command
                    + (found == null
                        ? "; check that it is powered, and its baud rate and flow control"
                        : ""))
        .orElse("the controller, a device or the disk was too slow");
  }

  void close() {
    BluetoothException cause = new BluetoothException(Reason.NOT_READY, "Bluetooth was turned off");
    hci.close(cause);
    gone.completeExceptionally(cause);
  }

  @Override
  public void packet(HciPacket packet, boolean received) {
    around.capture().add(packet, received);
  }

  @Override
  public void dropped(String counter) {
    around.counters().add(counter);
  }

  @Override
  public void failed(BluetoothException cause) {
    boolean news = gone.completeExceptionally(cause);
    if (news) {
      lost.accept(cause);
    }
  }

  private CompletableFuture<Void> openTransport() {
    Transport chosen = around.transport().orElseThrow(around::noTransport);
    transport = chosen;
    return around
        .thread()
        .offload(() -> chosen.open(spec, hci.receiver()), gone)
        .exceptionallyCompose(
            failure -> {
              BluetoothException cause = BluetoothException.from(failure);
              return CompletableFuture.failedFuture(
                  cause.getCause() instanceof IOException
                      ? new BluetoothException(
                          Reason.DISCONNECTED, String.valueOf(cause.getMessage()), cause)
                      : cause);
            })
        .thenAccept(
            port -> {
              opened = true;
              hci.attach(port);
            });
  }

  private ControllerSetup.Found found() {
    return Objects.requireNonNull(found);
  }

  private CompletableFuture<Stored> load(Optional<Devices> known, Consumer<Device> deviceChanged) {
    AdapterConfig config = around.config().get();
    Address address = chip.addressOf(found().info());
    Store store = new Store(config.store(), address, around.disk());
    return around
        .thread()
        .offload(
            () -> {
              try {
                Optional<Devices> same = known.filter(devices -> devices.areIn(store));
                Devices devices = same.isPresent() ? same.get() : new Devices(store, deviceChanged);
                return new Stored(
                    devices,
                    OwnIdentity.load(devices.adapterValues(), found().info().address(), address),
                    Quirks.load(config.quirks()));
              } catch (IOException e) {
                throw new BluetoothException(
                    Reason.FAILED,
                    "the store " + store.folder() + " cannot be read: " + FileErrors.cause(e),
                    e);
              }
            });
  }

  private void build(Stored stored, ProfileSupervisor profiles) {
    if (gone.isDone()) {
      throw new BluetoothException(Reason.DISCONNECTED, "the controller has gone");
    }
    PairingPolicy policy =
        new PairingPolicy(
            around.thread(), () -> stack().ifPresent(built -> built.presence.update()));
    Controller controller =
        new Controller(
            around.thread(),
            hci,
            found().info(),
            stored.devices(),
            stored.quirks(),
            policy,
            around::agent,
            around.callbacks(),
            around.counters(),
            around.announcer()::event,
            gone);
    stack = new Stack(controller, found().buffers(), stored.identity(), around, profiles, changed);
    changed.run();
  }
}

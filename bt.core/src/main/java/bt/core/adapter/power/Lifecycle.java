package bt.core.adapter.power;

import bt.api.Bearer;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.adapter.Activity;
import bt.api.adapter.AdapterState;
import bt.api.adapter.AdapterStatus;
import bt.api.adapter.Device;
import bt.api.adapter.PowerRecord;
import bt.api.internal.AudioOrder;
import bt.core.adapter.connect.Connections;
import bt.core.adapter.connect.Reconnection;
import bt.core.adapter.context.AdapterConfig;
import bt.core.adapter.context.AdapterContext;
import bt.core.adapter.controller.ControllerSetup;
import bt.core.adapter.controller.ControllerSetup.Step;
import bt.core.adapter.controller.Stack;
import bt.core.device.Devices;
import bt.core.profile.ProfileSupervisor;
import bt.core.runtime.Futures;
import bt.hci.packet.Baseband;
import bt.hci.packet.Status;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** What each transition does to the controller and the profiles. */
public final class Lifecycle implements PowerStates.Work {
  final PowerStates states;
  public final ProfileSupervisor profiles;
  public final Reconnection reconnection;
  public final AudioOrder audioOrder = new AudioOrder();
  private final AdapterContext context;
  private final ManagerFile log;
  private final WakeLocks wakeLocks;
  private final LeRequestTracker leRequests;
  private final ControllerRecovery recovery;
  private final ActivityMeter meter;
  private final StatusKeeper status;
  private @Nullable PowerCycle cycle;

  private CompletableFuture<Void> awaitedProfiles = Futures.done();

  /** Those of the last controller that was up. Read on any thread, like the status. */
  private volatile Optional<Devices> devices = Optional.empty();

  public Lifecycle(AdapterContext context, ManagerFile log) {
    this.context = context;
    this.log = log;
    this.states = new PowerStates(context.thread, context::config, this);
    this.status = new StatusKeeper(context, states, log);
    this.reconnection = new Reconnection(context);
    this.meter = new ActivityMeter(context);
    this.recovery = new ControllerRecovery(context, states, this::publish);
    this.profiles =
        new ProfileSupervisor(
            context.thread,
            () -> context.config().core.profile_restarts(),
            statuses -> {
              status.setProfiles(statuses);
              publish();
            });
    this.wakeLocks = new WakeLocks(context, this::publish);
    this.leRequests = new LeRequestTracker(context, this::leRequestsChanged);
  }

  public AdapterStatus status() {
    return status.status();
  }

  public Optional<Devices> devices() {
    return devices;
  }

  public Map<String, Object> describe() {
    return cycle == null || status().state() == AdapterState.OFF ? Map.of() : cycle.describe();
  }

  /** The layers, from BLE_TURNING_ON until OFF. */
  Optional<Stack> stack() {
    return connections().map(built -> built.stack);
  }

  /** As long as there is a {@link #stack}. */
  public Optional<Connections> connections() {
    return Optional.ofNullable(cycle).flatMap(PowerCycle::connections);
  }

  /** The devices of the store, which is read when a controller first answers. */
  public Devices storedDevices() {
    return devices.orElseThrow(
        () ->
            new BluetoothException(
                Reason.NOT_READY, "Bluetooth has not been on yet, so no device is known"));
  }

  /** While OFF, before another user's store takes over. */
  public void forgetDevices() {
    devices = Optional.empty();
    cycle = null;
    reconnection.forgetAll();
  }

  /** The layers, if the adapter's state lets the bearer be used. */
  public Stack stackFor(Bearer bearer) {
    AdapterState state = states.state();
    if (!Stack.isUp(state, bearer)) {
      String why = status().failure().map(cause -> " (" + cause + ")").orElse(", not ON");
      throw new BluetoothException(Reason.NOT_READY, "Bluetooth is " + state + why);
    }
    return stack().orElseThrow();
  }

  /** Says what keeps the adapter off on purpose. */
  void setObstacle(Optional<String> why) {
    status.setObstacle(why);
    publish();
  }

  public CompletableFuture<Activity> activity() {
    return (cycle != null && states.isAtRest() && states.state() != AdapterState.OFF
            ? meter.collect(cycle.chip)
            : Futures.done())
        .thenApply(unused -> meter.read());
  }

  CompletableFuture<Void> request(AdapterState target) {
    CompletableFuture<Void> result = states.request(target);
    publish();
    return result;
  }

  public void settingsChanged(AdapterConfig before) {
    AdapterConfig config = context.config();
    context.capture.follow(config);
    profiles.select(config.profiles());
    leRequestsChanged();
    stack().ifPresent(stack -> stack.discoverability.update());
    if (!config.core.transport().equals(before.core.transport())
        || !config.store().equals(before.store())) {
      states.restart();
    }
    publish();
  }

  private void leRequestsChanged() {
    stack()
        .ifPresent(
            stack -> stack.le.request(leRequests.current(), context.config().core.le_privacy()));
  }

  /** Follows the transport's bundle as it leaves, returns or is updated. */
  public void transportsChanged() {
    if (cycle == null || cycle.isCurrent()) {
      return;
    }
    if (cycle.hasLostItsTransport()) {
      states.fail(context.noTransport());
    } else {
      states.restart();
    }
  }

  @Override
  public List<Step> stepsOf(AdapterState transition) {
    return switch (transition) {
      case BLE_TURNING_ON -> bleTurningOn();
      case TURNING_ON -> turningOn(stack().orElseThrow());
      case TURNING_OFF -> turningOff(stack().orElseThrow());
      default -> bleTurningOff(Objects.requireNonNull(cycle));
    };
  }

  @Override
  public boolean excuse(AdapterState transition) {
    if (awaitedProfiles.isDone()) {
      return false;
    }
    giveUpOnStragglers(transition);
    return true;
  }

  @Override
  public String diagnose() {
    return Objects.requireNonNull(cycle).diagnose();
  }

  @Override
  public void force(AdapterState transition) {
    giveUpOnStragglers(transition);
    if (transition == AdapterState.BLE_TURNING_OFF) {
      Objects.requireNonNull(cycle).close();
    }
  }

  @Override
  public void entered(AdapterState from, AdapterState to) {
    awaitedProfiles = Futures.done();
    meter.setPowered(to != AdapterState.OFF);
    if (to == AdapterState.OFF) {
      devices.ifPresent(Devices::retryWrites);
    }
    reconnection.stateChanged(to, connections());
    publish();
  }

  @Override
  public void crashed(BluetoothException cause) {
    log.add(PowerRecord.Kind.CRASH, "the controller", String.valueOf(cause.getMessage()));
  }

  private List<Step> bleTurningOn() {
    PowerCycle next = recovery.takeCycle();
    cycle = next;
    List<Step> steps =
        next.probeSteps(
            extra -> {
              if (next.equals(cycle)) {
                states.extendStart(extra);
              }
            });
    steps.add(() -> next.build(devices, this::deviceChanged, profiles));
    steps.add(
        () -> {
          Stack stack = next.stack().orElseThrow();
          status.setAddress(stack.identity.address().address());
          devices = Optional.of(stack.controller.devices());
          return await(profiles.start(Bearer.LE, stack.resources));
        });
    // Only now: a central that came sooner would send its first request to nobody, and wait 30 s.
    steps.add(
        () -> {
          leRequestsChanged();
          return next.stack().orElseThrow().le.open();
        });
    return steps;
  }

  private List<Step> turningOn(Stack stack) {
    List<Step> steps =
        ControllerSetup.classicSteps(stack.controller.hci(), stack.controller.info());
    steps.add(
        () -> {
          stack.openClassic();
          return await(profiles.start(Bearer.CLASSIC, stack.resources));
        });
    steps.add(stack.discoverability::show);
    return steps;
  }

  private List<Step> turningOff(Stack stack) {
    stack.closeClassic();
    CompletableFuture<Void> hidden = stack.discoverability.hide();
    return List.of(
        () -> await(profiles.stop(Bearer.CLASSIC)),
        () -> hidden,
        () -> stack.disconnect(link -> link.bearer() == Bearer.CLASSIC, Status.POWER_OFF));
  }

  private List<Step> bleTurningOff(PowerCycle ending) {
    ending.stack().ifPresent(stack -> stack.le.close());
    return List.of(
        () -> await(profiles.stop(Bearer.LE)),
        () -> ending.hasAnswered() ? meter.collect(ending.chip) : Futures.done(),
        () ->
            ending
                .stack()
                .map(stack -> stack.disconnect(link -> true, Status.POWER_OFF))
                .orElse(Futures.done()),
        () -> ending.hasAnswered() ? ending.hci.send(Baseband.RESET) : Futures.done());
  }

  private CompletableFuture<Void> await(CompletableFuture<Void> profilesSettled) {
    awaitedProfiles = profilesSettled;
    return profilesSettled;
  }

  private void giveUpOnStragglers(AdapterState transition) {
    Bearer bearer = transition.withoutLe() == AdapterState.OFF ? Bearer.LE : Bearer.CLASSIC;
    profiles.giveUpOnStragglers(bearer, context.config().limitOf(transition));
  }

  private void deviceChanged(Device device) {
    audioOrder.setConnected(
        device.address(),
        stack().filter(stack -> stack.admission.isConnectedForAudio(device)).isPresent());
    context.events.deviceChanged(device);
    if (status.update(device)) {
      reconnection.deviceChanged(device);
      publish();
    }
  }

  /** Tells everything that follows the adapter's status. */
  void publish() {
    status.publish(stack());
    recovery.review();
    boolean working =
        states.state() != AdapterState.OFF
            && (status.isAnyPairing()
                || stack().filter(stack -> stack.media.isStreaming()).isPresent());
    wakeLocks.setNeeded(!states.isAtRest() || working);
  }
}

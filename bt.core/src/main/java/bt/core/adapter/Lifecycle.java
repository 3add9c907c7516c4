package bt.core.adapter;

import bt.api.Address;
import bt.api.Bearer;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.adapter.AdapterState;
import bt.api.adapter.AdapterStatus;
import bt.api.adapter.ProfileStatus;
import bt.api.adapter.ScanMode;
import bt.core.adapter.PowerStates.Step;
import bt.core.device.Devices;
import bt.core.device.LocalProperties;
import bt.core.profile.ProfileSupervisor;
import bt.core.runtime.Futures;
import bt.hci.packet.Baseband;
import bt.hci.packet.Status;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** What each transition does to the controller and the profiles, and the status that results. */
final class Lifecycle implements PowerStates.Work {
  private record Snapshot(
      AdapterState state,
      Optional<Address> address,
      String name,
      int deviceClass,
      List<UUID> uuids,
      ScanMode scanMode,
      List<ProfileStatus> profiles,
      Optional<String> failure)
      implements AdapterStatus {}

  final PowerStates states;
  final ProfileSupervisor profiles;
  private final Surroundings around;
  private @Nullable PowerCycle cycle;
  private List<ProfileStatus> profileStatuses = List.of();
  private CompletableFuture<Void> awaitedProfiles = Futures.done();
  private Optional<Address> address = Optional.empty();

  /** Those of the last controller that was up. Read on any thread, like the status. */
  private volatile Optional<Devices> devices = Optional.empty();

  private volatile AdapterStatus status;

  Lifecycle(Surroundings around) {
    this.around = around;
    this.states = new PowerStates(around.thread(), this);
    this.profiles =
        new ProfileSupervisor(
            around.thread(),
            () -> around.config().get().profileLimit(),
            () -> around.config().get().profileRestarts(),
            statuses -> {
              profileStatuses = statuses;
              publish();
            });
    this.status = snapshot();
  }

  AdapterStatus status() {
    return status;
  }

  Optional<Devices> devices() {
    return devices;
  }

  /** The layers, from BLE_TURNING_ON until OFF. */
  Optional<Stack> stack() {
    return Optional.ofNullable(cycle).flatMap(PowerCycle::stack);
  }

  /** The layers, if the adapter is ON. */
  Stack stackWhenOn() {
    return stack()
        .filter(unused -> states.state() == AdapterState.ON)
        .orElseThrow(
            () ->
                new BluetoothException(
                    Reason.NOT_READY,
                    "Bluetooth is "
                        + states.state()
                        + states.failure().map(cause -> " (" + cause + ")").orElse(", not ON")));
  }

  CompletableFuture<Void> request(boolean on) {
    CompletableFuture<Void> result = states.request(on);
    publish();
    return result;
  }

  void settingsChanged(AdapterConfig before) {
    AdapterConfig config = around.config().get();
    around.capture().writeTo(config.snoop());
    profiles.select(config.profiles());
    leWishesChanged();
    stack().ifPresent(stack -> stack.presence.update());
    if (!config.transport().equals(before.transport()) || !config.store().equals(before.store())) {
      states.restart();
    }
    publish();
  }

  void leWishesChanged() {
    stack()
        .ifPresent(
            stack -> stack.le.wish(around.leWishes().current(), around.config().get().privacy()));
  }

  /** Follows the transport's bundle as it leaves, returns or is updated. */
  void transportsChanged() {
    if (cycle == null || cycle.isCurrent()) {
      return;
    }
    if (cycle.hasLostItsTransport()) {
      states.fail(around.noTransport());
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
  public Duration limitOf(AdapterState transition) {
    return around.config().get().limitOf(transition);
  }

  @Override
  public boolean excuse(AdapterState transition) {
    if (awaitedProfiles.isDone()) {
      return false;
    }
    profiles.giveUpOnStragglers(bearerOf(transition), limitOf(transition));
    return true;
  }

  @Override
  public String diagnose(AdapterState transition) {
    return Objects.requireNonNull(cycle).diagnose();
  }

  @Override
  public void force(AdapterState transition) {
    profiles.giveUpOnStragglers(bearerOf(transition), limitOf(transition));
    if (transition == AdapterState.BLE_TURNING_OFF) {
      Objects.requireNonNull(cycle).close();
    }
  }

  @Override
  public void entered(AdapterState from, AdapterState to) {
    awaitedProfiles = Futures.done();
    publish();
  }

  private List<Step> bleTurningOn() {
    PowerCycle next = new PowerCycle(around, states::fail, this::publish);
    cycle = next;
    List<Step> steps =
        new ArrayList<>(
            next.steps(
                devices,
                extra -> {
                  if (next.equals(cycle)) {
                    states.extendStart(extra);
                  }
                }));
    steps.add(
        () -> {
          leWishesChanged();
          return next.stack().orElseThrow().le.open();
        });
    steps.add(
        () -> {
          Stack stack = next.stack().orElseThrow();
          address = Optional.of(stack.identity.address().address());
          devices = Optional.of(stack.controller.devices());
          return await(profiles.start(Bearer.LE, stack.lender));
        });
    return steps;
  }

  private List<Step> turningOn(Stack stack) {
    List<Step> steps =
        new ArrayList<>(
            ControllerSetup.classicSteps(stack.controller.hci(), stack.controller.info()));
    steps.add(
        () -> {
          stack.openClassic();
          return await(profiles.start(Bearer.CLASSIC, stack.lender));
        });
    steps.add(stack.presence::show);
    return steps;
  }

  private List<Step> turningOff(Stack stack) {
    stack.closeClassic();
    CompletableFuture<Void> hidden = stack.presence.hide();
    return List.of(
        () -> await(profiles.stop(Bearer.CLASSIC)),
        () -> hidden,
        () -> stack.disconnect(link -> link.bearer() == Bearer.CLASSIC, Status.POWER_OFF));
  }

  private List<Step> bleTurningOff(PowerCycle ending) {
    ending.stack().ifPresent(stack -> stack.le.close());
    return List.of(
        () -> await(profiles.stop(Bearer.LE)),
        () ->
            ending
                .stack()
                .map(stack -> stack.disconnect(link -> true, Status.POWER_OFF))
                .orElse(Futures.done()),
        () -> ending.hasAnswered() ? ending.hci.send(new Baseband.Reset()) : Futures.done());
  }

  private CompletableFuture<Void> await(CompletableFuture<Void> profilesSettled) {
    awaitedProfiles = profilesSettled;
    return profilesSettled;
  }

  private static Bearer bearerOf(AdapterState transition) {
    return transition.withoutLe() == AdapterState.OFF ? Bearer.LE : Bearer.CLASSIC;
  }

  private void publish() {
    AdapterStatus before = status;
    status = snapshot();
    around.announcer().statusChanged(before, status);
  }

  private AdapterStatus snapshot() {
    AdapterConfig config = around.config().get();
    LocalProperties shown =
        stack()
            .filter(unused -> states.state().withoutLe() != AdapterState.OFF)
            .flatMap(stack -> stack.presence.written())
            .orElse(
                new LocalProperties(config.name(), config.deviceClass(), List.of(), ScanMode.NONE));
    return new Snapshot(
        states.state(),
        address,
        shown.name(),
        shown.deviceClass(),
        shown.uuids(),
        shown.scanMode(),
        profileStatuses,
        states.failure());
  }
}

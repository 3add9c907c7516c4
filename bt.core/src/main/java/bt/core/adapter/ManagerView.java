package bt.core.adapter;

import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.adapter.Activity;
import bt.api.adapter.AdapterManager;
import bt.api.adapter.Caller;
import bt.api.adapter.PowerConsent;
import bt.api.adapter.PowerRecord;
import bt.api.adapter.RadioTest;
import bt.api.adapter.Right;
import bt.core.adapter.context.Users;
import bt.core.runtime.Futures;
import bt.core.runtime.StackThread;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Supplier;

/** The manager as one caller has it. Each call is checked, and handed to the stack thread. */
record ManagerView(ManagedAdapter core, Supplier<Caller> caller) implements AdapterManager {
  static final Duration CONSENT_LIMIT = Duration.ofSeconds(30);

  @Override
  public boolean isWanted() {
    return core.power.isWanted();
  }

  @Override
  public CompletableFuture<Void> enable(String reason) {
    return turn(true, reason, who -> core.power.turnOn(who, reason, false));
  }

  @Override
  public CompletableFuture<Void> enableQuietly(String reason) {
    return turn(true, reason, who -> core.power.turnOn(who, reason, true));
  }

  @Override
  public CompletableFuture<Void> disable(String reason) {
    return core.isGone()
        ? Futures.done()
        : turn(false, reason, who -> core.power.turnOff(who, reason));
  }

  @Override
  public CompletableFuture<Void> suspend(String reason) {
    return core.isGone()
        ? Futures.done()
        : administer(
            "suspend Bluetooth",
            who ->
                core.power
                    .setSuspended(true, who, reason)
                    .thenCompose(unused -> core.tests.abandon()));
  }

  @Override
  public CompletableFuture<Void> resume() {
    return administer("resume Bluetooth", who -> core.power.setSuspended(false, who, "resumed"));
  }

  @Override
  public List<PowerRecord> log() {
    return core.file.log();
  }

  @Override
  public String user() {
    return core.file.user();
  }

  @Override
  public CompletableFuture<Void> switchUser(String name) {
    return administer(
        "switch to the user '" + name + "'", who -> core.switchUser(Users.nameOf(name), who));
  }

  @Override
  public CompletableFuture<Activity> activity() {
    return core.submit(caller.get(), Right.USE, "read the activity", core.lifecycle::activity);
  }

  @Override
  public CompletableFuture<Void> startTest(RadioTest test) {
    return administer("start the radio test", who -> core.tests.start(test, who));
  }

  @Override
  public CompletableFuture<Integer> endTest() {
    return administer("end the radio test", core.tests::end);
  }

  private <T> CompletableFuture<T> administer(
      String operation, Function<String, CompletableFuture<T>> request) {
    Caller who = caller.get();
    return core.submit(who, Right.ADMINISTER, operation, () -> request.apply(who.name()));
  }

  private CompletableFuture<Void> turn(
      boolean on, String reason, Function<String, CompletableFuture<Void>> request) {
    Caller who = caller.get();
    if (who.rights().contains(Right.ADMINISTER)) {
      return core.requests.submit(() -> request.apply(who.name()));
    }
    return core.requests.submit(
        () ->
            Futures.explained(
                    "turn Bluetooth " + (on ? "on" : "off"),
                    Futures.attempt(() -> consent(who, on, reason)))
                .thenCompose(unused -> request.apply(who.name() + ", with consent")));
  }

  private CompletableFuture<Void> consent(Caller who, boolean on, String reason) {
    Optional<PowerConsent> service = core.consents.first();
    who.require(service.isPresent() ? Right.USE : Right.ADMINISTER);
    StackThread stack = core.context.thread;
    CompletableFuture<Boolean> answer =
        stack
            .offload(() -> service.orElseThrow().allows(who, on, reason))
            .thenCompose(stack::adopt);
    return stack
        .deadline(answer, CONSENT_LIMIT, "consent")
        .thenAccept(
            given -> {
              if (!given) {
                throw new BluetoothException(Reason.REFUSED, "consent was refused");
              }
            });
  }
}

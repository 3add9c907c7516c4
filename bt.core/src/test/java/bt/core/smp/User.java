package bt.core.smp;

import bt.api.adapter.Device;
import bt.api.adapter.PairingAgent;
import bt.api.adapter.PairingAgent.IoCapability;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;

/** A pairing agent whose answers the test sets. */
final class User implements PairingAgent {
  static final int PASSKEY = 719_403;

  final List<String> questions = new ArrayList<>();
  final List<Boolean> outcomes = new ArrayList<>();
  IoCapability io = IoCapability.NO_INPUT_NO_OUTPUT;
  CompletableFuture<Boolean> agrees = CompletableFuture.completedFuture(true);
  CompletableFuture<OptionalInt> types = CompletableFuture.completedFuture(OptionalInt.of(PASSKEY));

  /** The number that was shown or compared; else the one that is typed. */
  int number = PASSKEY;

  @Override
  public IoCapability ioCapability() {
    return io;
  }

  @Override
  public CompletableFuture<Boolean> authorize(Device device) {
    questions.add("authorize");
    return agrees;
  }

  @Override
  public CompletableFuture<Boolean> confirm(Device device, int passkey) {
    questions.add("compare");
    number = passkey;
    return agrees;
  }

  @Override
  public void display(Device device, int passkey) {
    questions.add("show");
    number = passkey;
  }

  @Override
  public CompletableFuture<OptionalInt> requestPasskey(Device device) {
    questions.add("type");
    return types;
  }

  @Override
  public void finished(Device device, boolean paired) {
    outcomes.add(paired);
  }
}

package bt.core.device;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;

import bt.api.adapter.Device;
import bt.api.adapter.PairingAgent;
import bt.api.adapter.PairingAgent.IoCapability;
import bt.core.runtime.Callbacks;
import bt.core.runtime.Futures;
import bt.core.runtime.StackThread;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * One pairing's talk with the {@link PairingAgent}. The agent runs off the stack thread, answers
 * arrive on it, and an agent that fails or is too slow has refused.
 */
public record PairingQuestions(
    StackThread stack, Callbacks callbacks, PairingAgent agent, Supplier<Device> device) {
  /** In the order of their codes, which HCI and SMP share. Only SMP has the last. */
  public static final List<IoCapability> CAPABILITIES =
      List.of(
          IoCapability.DISPLAY_ONLY,
          IoCapability.DISPLAY_YES_NO,
          IoCapability.KEYBOARD_ONLY,
          IoCapability.NO_INPUT_NO_OUTPUT,
          IoCapability.KEYBOARD_DISPLAY);

  private static final Duration PATIENCE = Duration.ofSeconds(30);

  /** The agent of an adapter that has nobody to ask. */
  public static PairingAgent unattended(String pin) {
    return new PairingAgent() {
      @Override
      public IoCapability ioCapability() {
        return IoCapability.NO_INPUT_NO_OUTPUT;
      }

      @Override
      public CompletableFuture<Optional<String>> requestPin(Device device) {
        return completedFuture(Optional.of(pin));
      }
    };
  }

  /** Empty if the agent failed. */
  public CompletableFuture<Optional<IoCapability>> ioCapability() {
    return ask(peer -> completedFuture(Optional.of(agent.ioCapability())), Optional.empty());
  }

  public CompletableFuture<Boolean> authorize() {
    return ask(agent::authorize, false);
  }

  public CompletableFuture<Boolean> confirm(int passkey) {
    return ask(peer -> agent.confirm(peer, passkey), false);
  }

  /** Empty if the user refused or gave more than six digits. */
  public CompletableFuture<Optional<Integer>> requestPasskey() {
    return ask(agent::requestPasskey, OptionalInt.empty())
        .thenApply(
            passkey ->
                passkey.stream().filter(value -> value >= 0 && value <= 999_999).boxed().findAny());
  }

  /** Empty if the user refused or the PIN does not take 1 to 16 bytes. */
  public CompletableFuture<Optional<byte[]>> requestPin() {
    return ask(agent::requestPin, Optional.<String>empty())
        .thenApply(
            pin ->
                pin.map(text -> text.getBytes(UTF_8))
                    .filter(bytes -> bytes.length >= 1 && bytes.length <= 16));
  }

  public void display(int passkey) {
    Device peer = device.get();
    callbacks.call(agent, listener -> listener.display(peer, passkey));
  }

  public void finished(boolean paired) {
    Device peer = device.get();
    callbacks.call(agent, listener -> listener.finished(peer, paired));
  }

  private <T> CompletableFuture<T> ask(Function<Device, CompletableFuture<T>> question, T refusal) {
    Device peer = device.get();
    CompletableFuture<T> answer = new CompletableFuture<>();
    callbacks.call(
        agent,
        unused -> Futures.forward(Futures.attempt(() -> question.apply(peer)), answer, stack));
    return stack
        .deadline(answer, PATIENCE, "the pairing agent")
        .handle((value, failure) -> value == null ? refusal : value);
  }
}

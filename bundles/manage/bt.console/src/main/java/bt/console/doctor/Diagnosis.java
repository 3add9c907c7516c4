package bt.console.doctor;

import bt.api.BluetoothException;
import java.io.IOException;
import java.util.List;
import java.util.Optional;

/**
 * What became of a controller.
 *
 * @param spec the setting with which it answered, or else the one that was asked for
 */
record Diagnosis(String spec, Check check, Optional<Identity> identity) {
  private static final String NAME = "controller";

  /** One try at a controller. It throws {@link BluetoothException} if that does not come on. */
  interface Attempt {
    Identity run(String spec) throws IOException, InterruptedException;
  }

  /** A stack's controller cannot be opened a second time, so this takes the stack's word. */
  static Diagnosis of(RunningStack stack) {
    String spec = stack.transport();
    if (stack.failure().isPresent()) {
      return failed(
          spec,
          stack.failure().get()
              + " (the running stack says so; after 'bt off' the doctor can probe)");
    }
    String detail = stack.controller().map(Identity::describe).orElse("it is " + stack.state());
    return new Diagnosis(
        spec,
        Check.fine(NAME, spec + ", held by the running stack: " + detail),
        stack.controller());
  }

  /** Only a port that opens and stays silent is tried in the other ways. */
  static Diagnosis probing(String spec, List<String> alternatives, Attempt attempt)
      throws IOException, InterruptedException {
    try {
      Identity identity = attempt.run(spec);
      return new Diagnosis(
          spec, Check.fine(NAME, spec + ": " + identity.describe()), Optional.of(identity));
    } catch (BluetoothException e) {
      return isSilence(e) && !alternatives.isEmpty()
          ? searching(spec, alternatives, attempt)
          : failed(spec, String.valueOf(e.getMessage()));
    }
  }

  private static Diagnosis searching(String spec, List<String> alternatives, Attempt attempt)
      throws IOException, InterruptedException {
    for (String other : alternatives) {
      try {
        Identity identity = attempt.run(other);
        String detail =
            "nothing answers on %s, but on %s there is %s; run \"bt config set transport %s\""
                .formatted(spec, other, identity.describe(), other);
        return new Diagnosis(other, Check.problem(NAME, detail), Optional.of(identity));
      } catch (BluetoothException e) {
        // A port may refuse a rate or parity, which says nothing of the controller.
        if (!isSilence(e) && e.reason() != BluetoothException.Reason.DISCONNECTED) {
          return failed(
              other,
              "nothing answers on %s; on %s a controller does, but %s"
                  .formatted(spec, other, e.getMessage()));
        }
      }
    }
    return failed(
        spec,
        "nothing answers on %s, nor with %d other settings; check the controller's power and reset pin, that TX and RX are crossed, and that its firmware speaks HCI"
            .formatted(spec, alternatives.size()));
  }

  private static boolean isSilence(BluetoothException failure) {
    return failure.reason() == BluetoothException.Reason.TIMEOUT;
  }

  private static Diagnosis failed(String spec, String detail) {
    return new Diagnosis(spec, Check.problem(NAME, detail), Optional.empty());
  }
}

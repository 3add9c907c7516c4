package bt.console.command.pairing;

import static java.nio.charset.StandardCharsets.UTF_8;

import bt.api.Address;
import bt.api.adapter.PairingAgent;
import bt.api.adapter.PairingAgent.IoCapability;
import bt.api.adapter.Right;
import bt.api.command.Invocation;
import bt.console.ConsoleCommand;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Option;

/** Answers to pairing questions, given ahead by a script. */
public final class PairingOptions {
  public static final String HOW =
      "On a terminal it asks what pairing needs. Elsewhere the options answer; without any, the"
          + " adapter has no input and no output.";

  @Option(
      names = "--pin",
      paramLabel = "PIN",
      converter = Pin.class,
      description = "The PIN of an old device. Default: the pairing.pin setting.")
  @Nullable String pin;

  @Option(
      names = "--passkey",
      paramLabel = "DIGITS",
      converter = Passkey.class,
      description = "The six digits that the device shows.")
  @Nullable Integer passkey;

  @Option(names = "--yes", description = "Confirm every comparison without asking.")
  boolean yes;

  @Option(
      names = "--io",
      paramLabel = "KIND",
      converter = Io.class,
      description = "What to tell the device that we have: " + Io.CHOICES + ".")
  @Nullable IoCapability io;

  static boolean canAsk(Invocation invocation) {
    return invocation instanceof ConsoleCommand.Dialog dialog && dialog.canAsk();
  }

  boolean hasAnswers(Invocation invocation) {
    return canAsk(invocation) || hasOptions();
  }

  private boolean hasOptions() {
    return pin != null || passkey != null || yes || io != null;
  }

  /**
   * Starts an operation that may pair with the device, and answers its questions until it ends. An
   * interrupt cancels the pairing.
   */
  public void during(
      Invocation invocation, Address device, Supplier<CompletableFuture<Void>> operation)
      throws InterruptedException {
    throughout(
        invocation,
        () -> {
          try {
            invocation.await(operation.get());
          } catch (InterruptedException e) {
            // This fails if no pairing is under way, which is as good.
            invocation.adapter().cancelPairing(device).exceptionally(none -> null).join();
            throw e;
          }
        });
  }

  /** Does work of several steps that may pair, and answers its questions until it ends. */
  public void throughout(Invocation invocation, Work work) throws InterruptedException {
    try (TerminalAgent agent = new TerminalAgent(invocation, this, device -> {})) {
      // With nothing to say, leave the questions to an application's agent, or the core's default.
      // The same goes for a user who may not pair, and merely sits at a terminal.
      if (hasOptions()
          || (canAsk(invocation) && invocation.caller().rights().contains(Right.ADMINISTER))) {
        invocation.publish(PairingAgent.class, agent);
      }
      work.run();
    }
  }

  public interface Work {
    void run() throws InterruptedException;
  }

  static final class Pin implements CommandLine.ITypeConverter<String> {
    static boolean fits(String text) {
      return !text.isEmpty() && text.getBytes(UTF_8).length <= 16;
    }

    @Override
    public String convert(String text) {
      if (!fits(text)) {
        throw new CommandLine.TypeConversionException("a PIN has 1 to 16 bytes");
      }
      return text;
    }
  }

  static final class Passkey implements CommandLine.ITypeConverter<Integer> {
    /** Devices often show the digits in two groups. */
    static OptionalInt parse(String text) {
      String digits = text.replace(" ", "");
      return digits.matches("\\d{1,6}")
          ? OptionalInt.of(Integer.parseInt(digits))
          : OptionalInt.empty();
    }

    @Override
    public Integer convert(String text) {
      return parse(text)
          .orElseThrow(() -> new CommandLine.TypeConversionException("a passkey has six digits"));
    }
  }

  static final class Io implements CommandLine.ITypeConverter<IoCapability> {
    static final String CHOICES =
        "display-only, display-yes-no, keyboard-only, keyboard-display or no-input-no-output";

    /** Takes BlueZ's spelling too, such as DisplayYesNo. */
    @Override
    public IoCapability convert(String text) {
      return Stream.of(IoCapability.values())
          .filter(
              kind -> kind.name().replace("_", "").equalsIgnoreCase(text.replaceAll("[-_]", "")))
          .findFirst()
          .orElseThrow(() -> new CommandLine.TypeConversionException("it must be " + CHOICES));
    }
  }
}

package bt.media.audio;

import bt.api.adapter.Right;
import bt.api.audio.AudioOutput;
import bt.api.audio.AudioOutput.Route;
import bt.api.audio.CodecPreference;
import bt.api.command.Command;
import bt.api.command.Invocation;
import java.util.Optional;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code bt audio codec}. */
@CommandLine.Command(
    name = "codec",
    description =
        "Change a connected sink's codec or format now, and for its later connections."
            + " What is left out is chosen by the stack.")
final class CodecCommand implements Command {
  private static final String ANY = "auto";

  @Parameters(index = "0", paramLabel = "ADDR", description = "The device's address or name.")
  private String device = "";

  @Parameters(
      index = "1",
      paramLabel = "CODEC",
      description =
          "A codec's name, such as sbc; or " + ANY + ", to go by the setting a2dp.codecs.")
  private String codec = ANY;

  @Option(names = "--rate", paramLabel = "HZ", description = "The sample rate, such as 48000.")
  private @Nullable Integer rate;

  @Option(names = "--channels", paramLabel = "N", description = "1 for mono, 2 for stereo.")
  private @Nullable Integer channels;

  @Option(names = "--json", description = "Report the stream as JSON.")
  private boolean json;

  @Spec private CommandSpec spec = CommandSpec.create();

  @Override
  public void run(Invocation invocation) throws InterruptedException {
    CodecPreference preference = preference();
    invocation.caller().require(Right.ADMINISTER);
    AudioOutput output = AudioCommand.output(invocation);
    Route route = invocation.await(output.prefer(invocation.device(device), preference));
    Sink sink = Sink.of(invocation, route, output.active().map(Route::device).orElse(null));
    if (json) {
      invocation.printJson(sink.fields());
    } else {
      invocation.print(sink.line());
    }
  }

  private CodecPreference preference() {
    try {
      return new CodecPreference(
          Optional.of(codec).filter(name -> !name.equalsIgnoreCase(ANY)),
          rate == null ? OptionalInt.empty() : OptionalInt.of(rate),
          channels == null ? OptionalInt.empty() : OptionalInt.of(channels));
    } catch (IllegalArgumentException e) {
      throw new ParameterException(spec.commandLine(), e.getMessage(), e);
    }
  }
}

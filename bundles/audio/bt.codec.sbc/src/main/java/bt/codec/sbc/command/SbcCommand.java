package bt.codec.sbc.command;

import bt.api.BluetoothException;
import bt.api.audio.AudioFiles;
import bt.api.command.Command;
import bt.api.command.Invocation;
import bt.api.file.FileErrors;
import bt.codec.sbc.frame.FrameHeader;
import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Locale;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ServiceScope;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** {@code bt sbc}. */
@Component(
    scope = ServiceScope.PROTOTYPE,
    property = {Command.NAME + "=sbc", Command.RIGHT + "=use", Command.STANDALONE + "=true"})
@CommandLine.Command(
    name = "sbc",
    description = "Convert between WAV and SBC files. Needs no running stack.",
    subcommands = {EncodeCommand.class, DecodeCommand.class})
public final class SbcCommand implements Command {
  @Spec private CommandSpec spec = CommandSpec.create();

  @Override
  public void run(Invocation invocation) {
    throw new ParameterException(spec.commandLine(), "say what to do: encode or decode");
  }

  static AudioFiles audioFiles(Invocation invocation) {
    return invocation.services(AudioFiles.class).stream()
        .findFirst()
        .orElseThrow(
            () ->
                new BluetoothException(
                    BluetoothException.Reason.NOT_READY,
                    "nothing here handles WAV files; install the bundle bt.media"));
  }

  static void stopIfInterrupted() throws InterruptedException {
    if (Thread.interrupted()) {
      throw new InterruptedException();
    }
  }

  /** The result's line. */
  static String summary(Path out, FrameHeader header, long frames, long pcmFrames) {
    return String.format(
        Locale.ROOT,
        "%s: %.2f s in %d frames; %d Hz, %s, %d blocks, %d subbands, %s, bitpool %d, %d kbit/s",
        out,
        (double) pcmFrames / header.sampleRate(),
        frames,
        header.sampleRate(),
        header.mode(),
        header.blocks(),
        header.subbands(),
        header.allocation(),
        header.bitpool(),
        Math.round(header.bitRate() / 1000.0));
  }

  static IOException cannot(String verb, Path file, String reason) {
    return new IOException("cannot " + verb + " " + file + ": " + reason);
  }

  static IOException cannot(String verb, Path file, IOException failure) {
    String cure = failure instanceof NoSuchFileException ? "; check the path" : "";
    return cannot(verb, file, FileErrors.cause(failure).toLowerCase(Locale.ROOT) + cure);
  }
}

package bt.media;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.Registration;
import bt.api.adapter.Adapter;
import bt.api.adapter.Device;
import bt.api.adapter.ProfileStatus;
import bt.api.audio.AudioSink;
import bt.api.audio.PcmFormat;
import bt.api.command.Command;
import bt.api.command.Invocation;
import bt.media.wav.WavFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ServiceScope;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code bt record}. */
@Component(
    scope = ServiceScope.PROTOTYPE,
    property = {Command.NAME + "=record", Command.RIGHT + "=use"})
@CommandLine.Command(
    name = "record",
    description = "Save what a device streams to us as a WAV file, until it disconnects or Ctrl-C.")
public final class RecordCommand implements Command {
  private static final String PROFILE = "a2dp-sink";
  private static final Duration REFRESH = Duration.ofMillis(200);
  private static final Duration ENDLESS = Duration.ofDays(365);

  /** With {@code --seconds}, how long to wait for audio that does not come. */
  private static final Duration PATIENCE = Duration.ofSeconds(15);

  @Parameters(paramLabel = "FILE", description = "The WAV file. It is replaced once audio arrives.")
  private Path file = Path.of("");

  @Option(
      names = "--seconds",
      paramLabel = "N",
      description = "Stop after this much audio, or when none has come for 15 s.")
  private @Nullable Double seconds;

  @Option(names = "--json", description = "Report what was saved as JSON.")
  private boolean json;

  @Spec private CommandSpec spec = CommandSpec.create();

  private final LongSupplier nanos;

  public RecordCommand() {
    this(System::nanoTime);
  }

  RecordCommand(LongSupplier nanos) {
    this.nanos = nanos;
  }

  @Override
  public void run(Invocation invocation) throws IOException {
    Duration limit = limit();
    Path path = invocation.resolve(file);
    checkWritable(path);
    Adapter adapter = invocation.adapter();
    if (adapter.status().profiles().stream().noneMatch(RecordCommand::isRunningSink)) {
      throw Words.notRunning(adapter, PROFILE).during("record");
    }
    Recording recording = new Recording(new WavFiles(), path, limit);
    try (recording) {
      Registration sink = invocation.publish(AudioSink.class, recording);
      invocation.note("waiting for audio; Ctrl-C ends the recording");
      String ending = saveUntilEnd(recording, invocation);
      sink.close();
      recording.saveQueued();
      invocation.progress("");
      if (!ending.isEmpty()) {
        invocation.note(ending);
      }
    }
    report(recording, path, invocation);
  }

  private Duration limit() {
    if (seconds == null) {
      return ENDLESS;
    }
    if (seconds.isNaN() || seconds < 0.001) {
      throw new ParameterException(spec.commandLine(), "--seconds must be at least 0.001");
    }
    return Duration.ofMillis(Math.min(Math.round(seconds * 1000), ENDLESS.toMillis()));
  }

  /** Gives the reason for the end, unless it is what the user asked for. */
  private String saveUntilEnd(Recording recording, Invocation invocation) throws IOException {
    Adapter adapter = invocation.adapter();
    long lastAudio = nanos.getAsLong();
    long secondsShown = -1;
    try {
      while (!recording.isComplete()) {
        boolean saved = recording.saveNext(REFRESH);
        Optional<Address> device = recording.device();
        if (saved) {
          lastAudio = nanos.getAsLong();
          if (recording.length().toSeconds() != secondsShown) {
            secondsShown = recording.length().toSeconds();
            invocation.progress("recording " + Words.time(recording.length()));
          }
        } else if (device.isPresent()
            && adapter.device(device.get()).filter(Device::isConnected).isEmpty()) {
          return Words.device(adapter, device.get()) + " disconnected";
        } else if (seconds != null && nanos.getAsLong() - lastAudio > PATIENCE.toNanos()) {
          return "no audio came for " + PATIENCE.toSeconds() + " s";
        }
      }
    } catch (InterruptedException e) {
      // An interrupt is the usual way to end a recording, and the report is still to be written.
      return "";
    }
    return recording.hasFormatChanged()
        ? "the device changed its audio format, and a WAV file holds only one"
        : "";
  }

  private void report(Recording recording, Path path, Invocation invocation) {
    Optional<Address> device = recording.device();
    if (device.isEmpty() || recording.length().isZero()) {
      throw new BluetoothException(
          Reason.FAILED,
          "no audio arrived, so " + path + " was not written; play something on the device");
    }
    if (recording.droppedPackets() > 0) {
      invocation.note(
          "warning: the disk was too slow, and "
              + recording.droppedPackets()
              + " packets are lost");
    }
    PcmFormat format = recording.format();
    if (json) {
      Map<String, Object> saved = new LinkedHashMap<>();
      saved.put("file", path.toString());
      saved.put("address", device.get().toString());
      saved.put("duration_ms", recording.length().toMillis());
      invocation.printJson(saved);
    } else {
      invocation.print(
          String.format(
              Locale.ROOT,
              "saved %.1f s from %s (%d Hz %s) to %s",
              recording.length().toMillis() / 1000.0,
              Words.device(invocation.adapter(), device.get()),
              format.sampleRate(),
              format.channels() == 1 ? "mono" : "stereo",
              path));
    }
  }

  private static boolean isRunningSink(ProfileStatus profile) {
    return profile.name().equals(PROFILE) && profile.state() == ProfileStatus.State.RUNNING;
  }

  /** Finds out now, without touching the file, what would otherwise fail at the first audio. */
  private static void checkWritable(Path path) throws IOException {
    Path folder = path.toAbsolutePath().getParent();
    if (folder == null || Files.isDirectory(path)) {
      throw new IOException("cannot write " + path + ": it is a folder; name a file");
    }
    if (!Files.isDirectory(folder)) {
      throw new IOException("cannot write " + path + ": there is no folder " + folder);
    }
    if (!Files.isWritable(Files.exists(path) ? path : folder)) {
      throw new IOException("cannot write " + path + ": permission denied");
    }
  }
}

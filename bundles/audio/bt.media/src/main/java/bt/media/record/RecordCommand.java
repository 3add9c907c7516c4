package bt.media.record;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.Registration;
import bt.api.adapter.Adapter;
import bt.api.adapter.Device;
import bt.api.adapter.ProfileStatus;
import bt.api.audio.AudioSink;
import bt.api.command.Command;
import bt.api.command.Invocation;
import bt.media.Words;
import bt.media.sound.SoundSystem;
import java.io.IOException;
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
    description = "Save or play what a device streams to us, until it disconnects or Ctrl-C.")
public final class RecordCommand implements Command {
  private static final String PROFILE = "a2dp-sink";
  private static final Duration REFRESH = Duration.ofMillis(200);
  private static final Duration ENDLESS = Duration.ofDays(365);

  /** With {@code --seconds}, how long to wait for audio that does not come. */
  private static final Duration PATIENCE = Duration.ofSeconds(15);

  @Parameters(
      arity = "0..1",
      paramLabel = "FILE",
      description = "The WAV file, which is replaced once audio arrives; - for standard output.")
  private @Nullable Path file;

  @Option(
      names = "--sound-device",
      arity = "0..1",
      fallbackValue = SoundSystem.DEFAULT,
      paramLabel = "NAME",
      description = "Play it on this machine's sound output, or the one with NAME in its name.")
  private @Nullable String soundDevice;

  @Option(
      names = "--seconds",
      paramLabel = "N",
      description = "Stop after this much audio, or when none has come for 15 s.")
  private @Nullable Double seconds;

  @Option(names = "--json", description = "Report what was saved as JSON.")
  private boolean json;

  @Spec private CommandSpec spec = CommandSpec.create();

  private final LongSupplier nanos;
  private final SoundSystem.Access sound;

  public RecordCommand() {
    this(System::nanoTime, SoundSystem::ofThisMachine);
  }

  RecordCommand(LongSupplier nanos, SoundSystem.Access sound) {
    this.sound = sound;
    this.nanos = nanos;
  }

  @Override
  public void run(Invocation invocation) throws IOException {
    Duration limit = limit();
    Destination destination = destination(invocation);
    Adapter adapter = invocation.adapter();
    if (adapter.status().profiles().stream().noneMatch(RecordCommand::isRunningSink)) {
      throw Words.notRunning(adapter, PROFILE).during("record");
    }
    Recording recording = new Recording(destination, limit);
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
    report(recording, destination, invocation);
  }

  private Destination destination(Invocation invocation) throws IOException {
    if (file == null && soundDevice != null) {
      return new SoundDevice(sound.grantTo(invocation), soundDevice);
    }
    if (file == null || soundDevice != null) {
      throw new ParameterException(spec.commandLine(), "name one of a file, - and --sound-device");
    }
    if (!file.equals(Path.of("-"))) {
      return Destination.WavFile.checked(invocation.resolve(file));
    }
    if (json) {
      throw new ParameterException(
          spec.commandLine(), "--json cannot share standard output with the audio");
    }
    return new Destination.StandardOutput(invocation.output());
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

  private void report(Recording recording, Destination destination, Invocation invocation) {
    Optional<Address> device = recording.device();
    if (device.isEmpty() || recording.length().isZero()) {
      String outcome =
          destination.isHeard() ? "" : ", so " + destination.name() + " was not written";
      throw new BluetoothException(
          Reason.FAILED, "no audio arrived" + outcome + "; play something on the device");
    }
    if (recording.droppedPackets() > 0) {
      invocation.note(
          "warning: %d packets came faster than %s took them, and are lost"
              .formatted(recording.droppedPackets(), destination.name()));
    }
    if (json) {
      Map<String, @Nullable Object> saved = new LinkedHashMap<>();
      saved.put("file", destination.isHeard() ? null : destination.name());
      saved.put("address", device.get().toString());
      saved.put("duration_ms", recording.length().toMillis());
      invocation.printJson(saved);
      return;
    }
    String summary =
        String.format(
            Locale.ROOT,
            destination.isHeard()
                ? "played %.1f s from %s (%s) on %s"
                : "saved %.1f s from %s (%s) to %s",
            recording.length().toMillis() / 1000.0,
            Words.device(invocation.adapter(), device.get()),
            Words.format(recording.format()),
            destination.name());
    if (destination instanceof Destination.StandardOutput) {
      invocation.note(summary);
    } else {
      invocation.print(summary);
    }
  }

  private static boolean isRunningSink(ProfileStatus profile) {
    return profile.name().equals(PROFILE) && profile.state() == ProfileStatus.State.RUNNING;
  }
}

package bt.media;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.command.Command;
import bt.api.command.Invocation;
import bt.api.media.MediaKey;
import bt.api.media.Playback;
import bt.api.media.RemotePlayer;
import bt.api.media.RemoteVolume;
import bt.api.media.Track;
import bt.api.media.VolumeControl;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ServiceScope;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code bt remote}. */
@Component(
    scope = ServiceScope.PROTOTYPE,
    property = {Command.NAME + "=remote", Command.RIGHT + "=use"})
@CommandLine.Command(
    name = "remote",
    description = "Read or steer a connected device's player, or a loudspeaker's volume.")
public final class RemoteCommand implements Command {
  private static final String ACTIONS = "track, play, pause, stop, next, previous or volume";

  private static final String CONTROLLER = "avrcp-controller";
  private static final String TARGET = "avrcp-target";
  private static final Duration RETRY_PAUSE = Duration.ofMillis(50);
  private static final int MOST_TRIES = 100;

  @Parameters(index = "0", paramLabel = "ADDR", description = "The device's address or name.")
  private String device = "";

  @Parameters(index = "1", paramLabel = "ACTION", description = "One of " + ACTIONS + ".")
  private String action = "";

  @Parameters(
      index = "2",
      arity = "0..1",
      paramLabel = "N",
      description = "The volume to set, from 0 to " + VolumeControl.MAX + ".")
  private @Nullable Integer level;

  @Option(names = "--json", description = "Report the track or the volume as JSON.")
  private boolean json;

  @Spec private CommandSpec spec = CommandSpec.create();

  @Override
  public void run(Invocation invocation) throws InterruptedException {
    String verb = action.toLowerCase(Locale.ROOT);
    if (level != null && !verb.equals("volume")) {
      throw usage("only 'volume' takes a number");
    }
    switch (verb) {
      case "track" -> track(invocation);
      case "volume" -> volume(invocation);
      case "play", "pause", "stop", "next", "previous" -> {
        MediaKey key = MediaKey.valueOf(verb.toUpperCase(Locale.ROOT));
        Address address = invocation.device(device);
        ask(
            invocation,
            address,
            RemotePlayer.class,
            CONTROLLER,
            player -> player.press(address, key));
      }
      default -> throw usage("'" + action + "' is not one of " + ACTIONS);
    }
  }

  private void track(Invocation invocation) throws InterruptedException {
    Address address = invocation.device(device);
    Playback playback =
        ask(
            invocation,
            address,
            RemotePlayer.class,
            CONTROLLER,
            player -> player.playback(address));
    Track track = playback.track().orElse(Track.titled(""));
    if (json) {
      Map<String, @Nullable Object> fields = new LinkedHashMap<>();
      fields.put("title", track.title());
      fields.put("artist", track.artist());
      fields.put("album", track.album());
      fields.put("duration_ms", track.duration().map(Duration::toMillis).orElse(null));
      fields.put("position_ms", playback.position().toMillis());
      fields.put("state", playback.state().name());
      invocation.printJson(fields);
    } else if (playback.track().isEmpty()) {
      invocation.print("no track (" + Words.state(playback.state()) + ")");
    } else {
      invocation.print("title   " + track.title());
      invocation.print("artist  " + track.artist());
      invocation.print("album   " + track.album());
      invocation.print(
          "state   "
              + Words.state(playback.state())
              + " at "
              + Words.progress(playback.position(), track));
    }
  }

  private void volume(Invocation invocation) throws InterruptedException {
    if (level != null && (level < 0 || level > VolumeControl.MAX)) {
      throw usage("a volume is from 0 to " + VolumeControl.MAX + ", not " + level);
    }
    Address address = invocation.device(device);

    int volume =
        ask(
            invocation,
            address,
            RemoteVolume.class,
            TARGET,
            remote -> level == null ? remote.volume(address) : remote.setVolume(address, level));
    if (json) {
      invocation.printJson(Map.of("volume", volume));
    } else {
      invocation.print(Integer.toString(volume));
    }
  }

  private ParameterException usage(String message) {
    return new ParameterException(spec.commandLine(), message);
  }

  /** A profile that is connected to the device and yet not ready is being updated: asks again. */
  private static <S, T> T ask(
      Invocation invocation,
      Address address,
      Class<S> type,
      String profile,
      Function<S, CompletableFuture<T>> request)
      throws InterruptedException {
    for (int tries = 1; ; tries++) {
      try {
        return invocation.await(request.apply(serviceOf(invocation, type, profile)));
      } catch (BluetoothException e) {
        if (e.reason() != BluetoothException.Reason.NOT_READY
            || tries == MOST_TRIES
            || invocation
                .adapter()
                .device(address)
                .filter(known -> known.connectedProfiles().contains(profile))
                .isEmpty()) {
          throw e;
        }
      }
      Thread.sleep(RETRY_PAUSE.toMillis());
    }
  }

  private static <T> T serviceOf(Invocation invocation, Class<T> type, String profile) {
    return invocation.services(type).stream()
        .findFirst()
        .orElseThrow(() -> Words.notRunning(invocation.adapter(), profile));
  }
}

package bt.media.session;

import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.adapter.Adapter;
import bt.api.command.Command;
import bt.api.command.Invocation;
import bt.api.media.MediaController;
import bt.api.media.MediaSessions;
import bt.api.media.PlayMode;
import bt.api.media.Playback;
import bt.api.media.Track;
import bt.media.TrackJson;
import bt.media.Words;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ServiceScope;
import picocli.CommandLine;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code bt sessions}. */
@Component(
    scope = ServiceScope.PROTOTYPE,
    property = {Command.NAME + "=sessions", Command.RIGHT + "=use"})
@CommandLine.Command(
    name = "sessions",
    description = "List our players, or choose the one that devices see and steer.")
public final class SessionsCommand implements Command {
  @Parameters(arity = "0..1", paramLabel = "ID", description = "The player to address first.")
  private @Nullable Integer id;

  @Option(names = "--json", description = "Report as JSON.")
  private boolean json;

  @Override
  public void run(Invocation invocation) {
    Adapter adapter = invocation.adapter();
    List<MediaSessions> managers = invocation.services(MediaSessions.class);
    if (managers.isEmpty()) {
      throw new BluetoothException(
          Reason.NOT_READY,
          "the adapter " + adapter.id() + " has no session manager yet; try again");
    }
    MediaSessions sessions = managers.get(0);
    if (id != null && !sessions.address(id)) {
      throw new BluetoothException(
          Reason.INVALID, "no player has the id " + id + "; see 'bt sessions'");
    }
    List<MediaController> players = sessions.active();
    if (json) {
      invocation.printJson(
          players.stream().map(player -> fields(player, player.equals(players.get(0)))).toList());
    } else if (players.isEmpty()) {
      invocation.note("no player is running");
    } else {
      for (MediaController player : players) {
        invocation.print(Words.row(player.equals(players.get(0)), player.id(), summary(player)));
      }
    }
  }

  private static String summary(MediaController player) {
    Playback playback = player.playback();
    String summary = player.name() + " (" + Words.state(playback.state()) + ")";
    if (playback.track().isEmpty()) {
      return summary;
    }
    Track track = playback.track().get();
    return summary + ": " + Words.song(track) + ", " + Words.progress(playback.position(), track);
  }

  private static Map<String, @Nullable Object> fields(MediaController player, boolean addressed) {
    Map<String, @Nullable Object> fields = new LinkedHashMap<>();
    fields.put("id", player.id());
    fields.put("name", player.name());
    fields.put("addressed", addressed);
    fields.putAll(TrackJson.of(player.playback()));
    fields.put("queue_length", player.queue().size());
    Optional<PlayMode> mode = player.mode();
    fields.put("repeat", mode.map(each -> each.repeat().name()).orElse(null));
    fields.put("shuffle", mode.map(PlayMode::shuffle).orElse(null));
    return fields;
  }
}

package bt.media.remote;

import bt.api.BluetoothException;
import bt.api.adapter.Right;
import bt.api.command.Command;
import bt.api.command.Invocation;
import bt.api.media.LyricOffsets;
import bt.api.media.MediaKey;
import bt.api.media.PlayMode;
import bt.api.media.Playback;
import bt.api.media.QueueItem;
import bt.api.media.RemotePlayer;
import bt.api.media.Track;
import bt.api.media.VolumeControl;
import bt.media.TrackJson;
import bt.media.Words;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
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
  private static final String ACTIONS =
      "track, play, pause, stop, next, previous, volume, players, queue, play-item, repeat, shuffle or lyric-offset";
  private static final int HIGHEST_PLAYER_ID = 0xFFFF;

  @Parameters(index = "0", paramLabel = "ADDR", description = "The device's address or name.")
  private String device = "";

  @Parameters(index = "1", paramLabel = "ACTION", description = "One of " + ACTIONS + ".")
  private String action = "";

  @Parameters(
      index = "2",
      arity = "0..1",
      paramLabel = "VALUE",
      description = {
        "What to set or choose:",
        "volume: 0 to " + VolumeControl.MAX,
        "players: the id of the one to address",
        "play-item: a number in the queue",
        "repeat: off, one or all",
        "shuffle: on or off",
        "lyric-offset: milliseconds later; negative for sooner"
      })
  private @Nullable String value;

  @Option(names = "--json", description = "Report as JSON.")
  private boolean json;

  @Spec private CommandSpec spec = CommandSpec.create();

  @Override
  public void run(Invocation invocation) throws InterruptedException {
    String verb = action.toLowerCase(Locale.ROOT);
    switch (verb) {
      case "track" -> track(peerForNoValue(invocation));
      case "play", "pause", "stop", "next", "previous" -> {
        MediaKey key = MediaKey.valueOf(verb.toUpperCase(Locale.ROOT));
        peerForNoValue(invocation).askPlayer((player, address) -> player.press(address, key));
      }
      case "volume" -> volume(number("a volume", 0, VolumeControl.MAX), peer(invocation));
      case "players" -> players(number("a player's id", 0, HIGHEST_PLAYER_ID), peer(invocation));
      case "queue" -> queue(peerForNoValue(invocation));
      case "play-item" -> {
        int number =
            number("an item's number", 1, Integer.MAX_VALUE)
                .orElseThrow(() -> usage("'play-item' takes a number from the queue"));
        playItem(number, peer(invocation));
      }
      case "repeat" -> repeat(word("off", "one", "all"), peer(invocation));
      case "shuffle" -> shuffle(word("on", "off"), peer(invocation));
      case "lyric-offset" -> {
        int limit = (int) LyricOffsets.LIMIT.toMillis();
        lyricOffset(number("an offset in milliseconds", -limit, limit), peer(invocation));
      }
      default -> throw usage("'" + action + "' is not one of " + ACTIONS);
    }
  }

  private void track(Peer peer) throws InterruptedException {
    Invocation invocation = peer.invocation();
    Playback playback = peer.askPlayer(RemotePlayer::playback);
    Track track = playback.track().orElse(Track.titled(""));
    if (json) {
      invocation.printJson(TrackJson.of(playback));
    } else if (playback.track().isEmpty()) {
      invocation.print("no track (" + Words.state(playback.state()) + ")");
    } else {
      invocation.print("title   " + track.title());
      invocation.print("artist  " + track.artist());
      invocation.print("album   " + track.album());
      String position = Words.progress(playback.position(), track);
      invocation.print("state   " + Words.state(playback.state()) + " at " + position);
    }
  }

  private void volume(Optional<Integer> level, Peer peer) throws InterruptedException {
    int volume =
        peer.askVolume(
            (remote, address) ->
                level.isPresent()
                    ? remote.setVolume(address, level.get())
                    : remote.volume(address));
    report(peer, "volume", volume, String.valueOf(volume));
  }

  private void players(Optional<Integer> id, Peer peer) throws InterruptedException {
    if (id.isPresent()) {
      peer.askPlayer((player, address) -> player.address(address, id.get()));
    }
    List<RemotePlayer.Player> players = peer.askPlayer(RemotePlayer::players);
    if (json) {
      peer.invocation().printJson(players.stream().map(RemoteCommand::fields).toList());
    } else if (players.isEmpty()) {
      peer.invocation().note("the device has no players");
    } else {
      for (RemotePlayer.Player player : players) {
        String text = player.name() + " (" + Words.state(player.state()) + ")";
        peer.invocation().print(Words.row(player.addressed(), player.id(), text));
      }
    }
  }

  private void queue(Peer peer) throws InterruptedException {
    List<QueueItem> queue = peer.askPlayer(RemotePlayer::queue);
    OptionalLong playing = peer.askPlayer(RemotePlayer::currentItem);
    List<Object> rows = new ArrayList<>();
    for (int number = 1; number <= queue.size(); number++) {
      Track track = queue.get(number - 1).track();
      boolean current = playing.equals(OptionalLong.of(queue.get(number - 1).id()));
      if (json) {
        Map<String, @Nullable Object> fields = new LinkedHashMap<>();
        fields.put("number", number);
        fields.putAll(TrackJson.of(track));
        fields.put("current", current);
        rows.add(fields);
      } else {
        String length = track.duration().map(time -> " (" + Words.time(time) + ")").orElse("");
        peer.invocation().print(Words.row(current, number, Words.song(track) + length));
      }
    }
    if (json) {
      peer.invocation().printJson(rows);
    } else if (queue.isEmpty()) {
      peer.invocation().note("the queue is empty");
    }
  }

  /** Users give an item's place, since a phone's own ids have up to 20 digits. */
  private static void playItem(int number, Peer peer) throws InterruptedException {
    List<QueueItem> queue = peer.askPlayer(RemotePlayer::queue);
    if (number > queue.size()) {
      throw new BluetoothException(
          BluetoothException.Reason.INVALID,
          "the queue has no item " + number + ": it holds " + queue.size());
    }
    peer.askPlayer((player, address) -> player.playItem(address, queue.get(number - 1).id()));
  }

  private static Map<String, Object> fields(RemotePlayer.Player player) {
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("id", player.id());
    fields.put("name", player.name());
    fields.put("state", player.state().name());
    fields.put("addressed", player.addressed());
    return fields;
  }

  private void repeat(Optional<String> word, Peer peer) throws InterruptedException {
    PlayMode mode = peer.askPlayer(RemotePlayer::mode);
    if (word.isPresent()) {
      PlayMode.Repeat repeat = PlayMode.Repeat.valueOf(word.get().toUpperCase(Locale.ROOT));
      mode = setMode(peer, new PlayMode(repeat, mode.shuffle()));
    }
    report(peer, "repeat", mode.repeat().name(), mode.repeat().name().toLowerCase(Locale.ROOT));
  }

  private void shuffle(Optional<String> word, Peer peer) throws InterruptedException {
    PlayMode mode = peer.askPlayer(RemotePlayer::mode);
    if (word.isPresent()) {
      mode = setMode(peer, new PlayMode(mode.repeat(), word.get().equals("on")));
    }
    report(peer, "shuffle", mode.shuffle(), mode.shuffle() ? "on" : "off");
  }

  /** A phone accepts a mode before its player has applied it, so reading it back would mislead. */
  private static PlayMode setMode(Peer peer, PlayMode wanted) throws InterruptedException {
    peer.askPlayer((player, address) -> player.setMode(address, wanted));
    return wanted;
  }

  private void lyricOffset(Optional<Integer> millis, Peer peer) throws InterruptedException {
    Invocation invocation = peer.invocation();
    List<LyricOffsets> stores = invocation.services(LyricOffsets.class);
    if (stores.isEmpty()) {
      throw new BluetoothException(
          BluetoothException.Reason.NOT_READY,
          "lyric offsets need the bundle bt.lyrics; see 'bt bundles'");
    }
    if (millis.isPresent()) {
      invocation.caller().require(Right.ADMINISTER);
      // In an update, two versions run for a moment.
      for (LyricOffsets store : stores) {
        invocation.await(store.setOffset(peer.address(), Duration.ofMillis(millis.get())));
      }
    }
    long offset = stores.get(0).offset(peer.address()).toMillis();
    report(peer, "lyric_offset_ms", offset, String.valueOf(offset));
  }

  private void report(Peer peer, String key, Object result, String text) {
    if (json) {
      peer.invocation().printJson(Map.of(key, result));
    } else {
      peer.invocation().print(text);
    }
  }

  private Peer peer(Invocation invocation) {
    return new Peer(invocation, invocation.device(device));
  }

  private Peer peerForNoValue(Invocation invocation) {
    if (value != null) {
      throw usage("'" + action + "' takes no value");
    }
    return peer(invocation);
  }

  private Optional<Integer> number(String what, int lowest, int highest) {
    if (value == null) {
      return Optional.empty();
    }
    long number = value.matches("[-+]?\\d{1,18}") ? Long.parseLong(value) : Long.MIN_VALUE;
    if (number < lowest || number > highest) {
      String range = "from " + lowest + (highest == Integer.MAX_VALUE ? " up" : " to " + highest);
      throw usage(what + " is " + range + ", not " + value);
    }
    return Optional.of((int) number);
  }

  private Optional<String> word(String... choices) {
    Optional<String> word = Optional.ofNullable(value).map(text -> text.toLowerCase(Locale.ROOT));
    if (word.isPresent() && !List.of(choices).contains(word.get())) {
      throw usage("'" + action + "' takes one of " + String.join(", ", choices) + ", not " + value);
    }
    return word;
  }

  private ParameterException usage(String message) {
    return new ParameterException(spec.commandLine(), message);
  }
}

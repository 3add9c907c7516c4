package bt.media.remote;

import bt.api.BluetoothException;
import bt.api.media.QueueItem;
import bt.api.media.RemotePlayer;
import bt.api.media.Track;
import bt.media.TrackJson;
import bt.media.Words;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/** The actions on a device's lists: its players and its queue. */
record Browser(Peer peer, boolean json) {
  void listPlayers() throws InterruptedException {
    List<RemotePlayer.Player> players = peer.askPlayer(RemotePlayer::players);
    if (json) {
      peer.invocation().printJson(players.stream().map(Browser::fields).toList());
    } else if (players.isEmpty()) {
      peer.invocation().note("the device has no players");
    } else {
      for (RemotePlayer.Player player : players) {
        peer.invocation()
            .print(
                Words.row(
                    player.addressed(),
                    player.id(),
                    player.name() + " (" + Words.state(player.state()) + ")"));
      }
    }
  }

  void listQueue() throws InterruptedException {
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
  void playItem(int number) throws InterruptedException {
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
}

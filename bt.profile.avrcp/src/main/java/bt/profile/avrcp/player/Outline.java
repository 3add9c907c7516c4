package bt.profile.avrcp.player;

import static java.nio.charset.StandardCharsets.UTF_8;

import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.media.PlayMode;
import bt.api.media.RemotePlayer.Player;
import bt.profile.avrcp.session.Notifications;
import bt.profile.avrcp.session.Saved;
import bt.profile.avrcp.wire.EventId;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.CRC32;

/**
 * Enough of the players, the queue and the mode to know when they change.
 *
 * @param addressed the addressed player's number
 * @param session the id of the session behind that number
 * @param players a checksum, as is the queue: a handover need not carry them whole
 */
record Outline(int addressed, int session, long players, long queue, PlayMode mode) {
  /** What AVRCP would have us reject when another player is addressed (AVRCP 1.6, 6.9.2.2). */
  private static final List<EventId> OF_ONE_PLAYER =
      List.of(
          EventId.PLAYBACK_STATUS,
          EventId.TRACK,
          EventId.POSITION,
          EventId.SETTINGS,
          EventId.NOW_PLAYING);

  static Outline of(Lineup lineup, LocalPlayer player) {
    return new Outline(
        lineup.addressed(),
        lineup.addressedSession(),
        checksum(lineup.players().stream().map(Outline::line)),
        player.queue().checksum(),
        player.mode().orElse(PlayMode.IN_ORDER));
  }

  static Outline restore(ByteReader in) {
    return new Outline(in.u16(), in.u16(), in.u32(), in.u32(), Saved.mode(in));
  }

  void save(ByteWriter out) {
    Saved.mode(out.u16(addressed).u16(session).u32(players).u32(queue), mode);
  }

  /** Tells a device how this differs from what it knew. */
  void tell(Outline before, Notifications notifications) {

    if (addressed != before.addressed) {
      notifications.changed(EventId.ADDRESSED_PLAYER);
      OF_ONE_PLAYER.forEach(notifications::changedIfRegistered);
    }
    if (players != before.players) {
      notifications.changed(EventId.AVAILABLE_PLAYERS);
    }
    if (session != before.session) {
      // The same ids now name other tracks.
      notifications.changed(EventId.UIDS);
    }
    if (queue != before.queue) {
      notifications.changed(EventId.NOW_PLAYING);
    }
    if (!mode.equals(before.mode)) {
      notifications.changed(EventId.SETTINGS);
    }
  }

  private static String line(Player player) {
    return player.id() + " " + player.name();
  }

  static long checksum(Stream<String> lines) {
    CRC32 checksum = new CRC32();
    lines.forEach(line -> checksum.update((line + "\n").getBytes(UTF_8)));
    return checksum.getValue();
  }
}

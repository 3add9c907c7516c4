package bt.profile.avrcp.target;

import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.media.QueueItem;
import bt.api.media.Track;
import bt.profile.avrcp.wire.BrowseType;
import bt.profile.avrcp.wire.ElementAttributes;
import bt.profile.avrcp.wire.ErrorStatus;
import bt.profile.avrcp.wire.FolderItems;
import bt.profile.avrcp.wire.Rejection;
import bt.profile.avrcp.wire.Scope;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/**
 * Serves the lists of players and of the queue, and choices from them (AVRCP 1.6, 6.9 to 6.12). No
 * player has files, so its file system is an empty root.
 */
final class BrowsingServer {
  /** That of a "database unaware" player: a queue's ids stay good for as long as their items. */
  static final int UID_COUNTER = 0;

  private static final int NO_ATTRIBUTES = 0xFF;
  private static final int FOLDER_DOWN = 0x01;

  private final LocalPlayer player;
  private final MediaPlayerList players;
  private final Display display;

  BrowsingServer(LocalPlayer player, MediaPlayerList players, Display display) {
    this.player = player;
    this.players = players;
    this.display = display;
  }

  byte[] browse(BrowseType type, ByteReader in, int room) {
    return switch (type) {
      case SET_BROWSED_PLAYER -> root(in);
      case GET_FOLDER_ITEMS -> items(in, room);
      case GET_ITEM_ATTRIBUTES -> attributes(in, room);
      case GET_TOTAL_NUMBER_OF_ITEMS ->
          ErrorStatus.success().u16(UID_COUNTER).u32(size(Scope.read(in))).toArray();
      case CHANGE_PATH -> throw noSuchPath(in);
      case SEARCH -> throw new Rejection(ErrorStatus.SEARCH_NOT_SUPPORTED);
    };
  }

  /** A device reads the queue as soon as it has the answer, so that waits for the new player's. */
  CompletableFuture<byte[]> setAddressedPlayer(ByteReader in) {
    return players
        .address(readPlayerId(in), player::read)
        .thenApply(
            addressed -> {
              if (!addressed) {
                throw new Rejection(ErrorStatus.INTERNAL_ERROR);
              }
              return ErrorStatus.success().toArray();
            });
  }

  byte[] playItem(ByteReader in) {
    long id = find(readUid(in)).id();
    player.tell(playing -> playing.playItem(id));
    return ErrorStatus.success().toArray();
  }

  private int readPlayerId(ByteReader in) {
    int number = in.u16();
    if (!players.has(number)) {
      throw new Rejection(ErrorStatus.INVALID_PLAYER_ID);
    }
    return number;
  }

  private byte[] root(ByteReader in) {
    readPlayerId(in);
    ByteWriter out = ErrorStatus.success().u16(UID_COUNTER).u32(size(Scope.FILE_SYSTEM));
    int depth = 0;
    return out.u16(ElementAttributes.MIB_UTF_8).u8(depth).toArray();
  }

  private int size(Scope scope) {
    return switch (scope) {
      case PLAYERS -> players.players().size();
      case FILE_SYSTEM -> 0;
      case NOW_PLAYING -> player.queue().size();
    };
  }

  private byte[] items(ByteReader in, int room) {
    Scope scope = Scope.read(in);
    long first = in.u32();
    long last = in.u32();
    int count = in.u8();
    if (scope == Scope.PLAYERS) {
      return FolderItems.players(range(players.players(), first, last), UID_COUNTER, room);
    }
    Optional<List<Integer>> attributes =
        count == NO_ATTRIBUTES
            ? Optional.empty()
            : Optional.of(ElementAttributes.readIds(in, count));
    List<QueueItem> all = scope == Scope.NOW_PLAYING ? player.queue() : List.of();
    return FolderItems.tracks(range(all, first, last), attributes, UID_COUNTER, room);
  }

  /** A device that browses reads its display from here, so the track that plays has its lyrics. */
  private byte[] attributes(ByteReader in, int room) {
    long uid = readUid(in);
    List<Integer> ids = ElementAttributes.readIds(in, in.u8());
    Track track = display.shows(uid) ? display.take() : find(uid).track();
    return ElementAttributes.cutToFit(
        room,
        limit -> ErrorStatus.success().bytes(ElementAttributes.write(track, ids, limit)).toArray());
  }

  private QueueItem find(long uid) {
    return player.item(uid).orElseThrow(() -> new Rejection(ErrorStatus.DOES_NOT_EXIST));
  }

  /** Reads a scope, a UID and a UID counter. */
  private static long readUid(ByteReader in) {
    Scope scope = Scope.read(in);
    long uid = in.u64();
    in.skip(Short.BYTES);
    return switch (scope) {
      case PLAYERS -> throw new Rejection(ErrorStatus.INVALID_SCOPE);
      case FILE_SYSTEM -> throw new Rejection(ErrorStatus.DOES_NOT_EXIST);
      case NOW_PLAYING -> uid;
    };
  }

  private static Rejection noSuchPath(ByteReader in) {
    in.skip(Short.BYTES);
    return new Rejection(
        in.u8() == FOLDER_DOWN ? ErrorStatus.DOES_NOT_EXIST : ErrorStatus.INVALID_DIRECTION);
  }

  private static <T> List<T> range(List<T> all, long first, long last) {
    if (first >= all.size() || first > last) {
      throw new Rejection(ErrorStatus.RANGE_OUT_OF_BOUNDS);
    }
    return all.subList((int) first, (int) Math.min(all.size(), last + 1));
  }
}

package bt.profile.avrcp.wire;

import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.media.Playback;
import bt.api.media.QueueItem;
import bt.api.media.RemotePlayer.Player;
import bt.api.media.Track;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Function;

/** GetFolderItems: players and tracks as the items of a list (AVRCP 1.6, 6.10.2 and 6.10.4.2). */
public final class FolderItems {
  private static final int PLAYER = 0x01;
  private static final int MEDIA_ELEMENT = 0x03;
  private static final int AUDIO_PLAYER = 0x01;
  private static final int AUDIO_ELEMENT = 0x00;

  /** The status, the UID counter and the number of items. */
  private static final int PAGE_HEADER = 5;

  private static final int FEATURE_BYTES = 16;

  /**
   * The seven keys; 58, AVRCP 1.4's commands; 59, browsing, without which BlueZ lists no queue; 65,
   * the queue; 67, GetTotalNumberOfItems. Devices read these once, so they are every player's.
   */
  private static final List<Integer> FEATURES = List.of(40, 41, 42, 44, 45, 47, 48, 58, 59, 65, 67);

  /**
   * A part of a list.
   *
   * @param size how many items it had, those that we cannot use included
   */
  public record Page<T>(int uidCounter, int size, List<T> items) {}

  private FolderItems() {}

  /** Asks for the items from one index to another, both included. */
  public static byte[] request(Scope scope, int first, int last) {
    ByteWriter out = ByteWriter.bigEndian().u8(scope.id()).u32(first).u32(last);
    return (scope == Scope.PLAYERS ? out.u8(0) : ElementAttributes.writeIds(out)).toArray();
  }

  /** An answer with as many of the players as fit. */
  public static byte[] players(List<Player> players, int uidCounter, int room) {
    return page(players, uidCounter, room, FolderItems::player);
  }

  /** An answer with as many of the tracks as fit. */
  public static byte[] tracks(
      List<QueueItem> items, Optional<List<Integer>> attributes, int uidCounter, int room) {
    return page(items, uidCounter, room, (item, limit) -> element(item, attributes, limit));
  }

  /** Reads what follows the status. None is marked as addressed. */
  public static Page<Player> readPlayers(ByteReader in) {
    return read(in, PLAYER, FolderItems::readPlayer);
  }

  /** Reads what follows the status. */
  public static Page<QueueItem> readTracks(ByteReader in) {
    return read(in, MEDIA_ELEMENT, FolderItems::readElement);
  }

  /** An item is cut only if it would not fit an answer by itself. */
  private static <T> byte[] page(
      List<T> items, int uidCounter, int room, BiFunction<T, Integer, byte[]> writer) {
    int itemRoom = room - PAGE_HEADER;
    ByteWriter written = ByteWriter.bigEndian();
    int count = 0;
    for (T item : items) {
      byte[] bytes = ElementAttributes.cutToFit(itemRoom, limit -> writer.apply(item, limit));
      if (written.size() + bytes.length > itemRoom) {
        break;
      }
      written.bytes(bytes);
      count++;
    }
    return ErrorStatus.success().u16(uidCounter).u16(count).bytes(written.toArray()).toArray();
  }

  private static byte[] player(Player player, int limit) {
    BitSet features = new BitSet();
    FEATURES.forEach(features::set);
    ByteWriter out = ByteWriter.bigEndian().u16(player.id()).u8(AUDIO_PLAYER).u32(0);
    out.u8(PlayStatus.code(player.state()));
    out.bytes(Arrays.copyOf(features.toByteArray(), FEATURE_BYTES));
    return item(PLAYER, ElementAttributes.writeText(out, player.name(), limit));
  }

  private static byte[] element(QueueItem item, Optional<List<Integer>> attributes, int limit) {
    ByteWriter out = ByteWriter.bigEndian().u64(item.id()).u8(AUDIO_ELEMENT);
    ElementAttributes.writeText(out, item.track().title(), limit);
    out.bytes(
        attributes
            .map(ids -> ElementAttributes.write(item.track(), ids, limit))
            .orElse(new byte[] {0}));
    return item(MEDIA_ELEMENT, out);
  }

  private static byte[] item(int type, ByteWriter body) {
    return ByteWriter.bigEndian().u8(type).u16(body.size()).bytes(body.toArray()).toArray();
  }

  private static <T> Page<T> read(
      ByteReader in, int wantedType, Function<ByteReader, Optional<T>> reader) {
    int uidCounter = in.u16();
    int size = in.u16();
    List<T> items = new ArrayList<>();
    for (int left = size; left > 0; left--) {
      int type = in.u8();
      ByteReader item = in.slice(in.u16());
      if (type == wantedType) {
        reader.apply(item).ifPresent(items::add);
      }
    }
    return new Page<>(uidCounter, size, items);
  }

  private static Optional<Player> readPlayer(ByteReader in) {
    int id = in.u16();
    in.skip(Byte.BYTES + Integer.BYTES); // Its type and subtype.
    Playback.State state = PlayStatus.readState(in);
    in.skip(FEATURE_BYTES);
    return Optional.of(new Player(id, ElementAttributes.readText(in), state, false));
  }

  private static Optional<QueueItem> readElement(ByteReader in) {
    long uid = in.u64();
    in.skip(1); // Audio or video.
    String name = ElementAttributes.readText(in);
    Track track = ElementAttributes.read(in).orElse(Track.titled(name));
    Track titled = track.title().isEmpty() ? track.with(Track.Field.TITLE, name) : track;
    return Uid.isReal(uid) ? Optional.of(new QueueItem(uid, titled)) : Optional.empty();
  }
}

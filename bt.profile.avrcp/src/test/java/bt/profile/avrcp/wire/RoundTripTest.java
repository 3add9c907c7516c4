package bt.profile.avrcp.wire;

import static org.assertj.core.api.Assertions.assertThat;

import bt.api.io.ByteReader;
import bt.api.media.PlayMode;
import bt.api.media.Playback;
import bt.api.media.QueueItem;
import bt.api.media.RemotePlayer.Player;
import bt.api.media.Track;
import bt.api.protocol.AvFragments;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** What is written reads back the same. */
class RoundTripTest {
  private static final int CASES = 200;
  private static final int[] LETTERS = "a Zé灯🎵".codePoints().toArray();

  private final Random random = new Random(7);

  @Test
  void messagesAtAnyMtu() {
    AvFragments fragments = AvctpMessage.fragments();
    for (int i = 0; i < CASES; i++) {
      int mtu = 48 + random.nextInt(200);
      // Half of the lengths lie at the border of a packet.
      int length =
          random.nextBoolean()
              ? random.nextInt(1025)
              : (1 + random.nextInt(4)) * (mtu - 1) - random.nextInt(6);
      AvctpMessage sent =
          new AvctpMessage(
              random.nextInt(16),
              random.nextBoolean(),
              random.nextBoolean(),
              random.nextInt(1 << 16),
              bytes(length));

      List<byte[]> packets = sent.toPackets(mtu);

      assertThat(packets).allMatch(packet -> packet.length <= mtu);
      List<AvctpMessage> read =
          packets.stream()
              .flatMap(packet -> fragments.join(packet).map(AvctpMessage::parse).stream())
              .toList();
      assertThat(read).hasSize(1);
      assertThat(read.get(0))
          .extracting(
              AvctpMessage::label,
              AvctpMessage::response,
              AvctpMessage::invalidProfile,
              AvctpMessage::profile,
              AvctpMessage::body)
          .containsExactly(
              sent.label(), sent.response(), sent.invalidProfile(), sent.profile(), sent.body());
    }
  }

  @Test
  void pdusOfBothChannels() {
    for (int i = 0; i < CASES; i++) {
      Pdu sent =
          new Pdu(
              random.nextInt(256),
              any(Fragment.values()),
              bytes(random.nextInt(Pdu.MAX_PARAMETERS + 1)));
      AvcCode code = any(AvcCode.values());

      AvcFrame frame = AvcFrame.parse(sent.toFrame(code).toBytes());
      BrowsePdu browsed = BrowsePdu.parse(new BrowsePdu(sent.id(), sent.parameters()).toBytes());

      assertThat(frame.code()).isEqualTo(code);
      assertThat(Pdu.parse(frame))
          .extracting(Pdu::id, Pdu::fragment, Pdu::parameters)
          .containsExactly(sent.id(), sent.fragment(), sent.parameters());
      assertThat(browsed)
          .extracting(BrowsePdu::id, BrowsePdu::parameters)
          .containsExactly(sent.id(), sent.parameters());
    }
  }

  @Test
  void keysModesAndStatus() {
    for (int i = 0; i < CASES; i++) {
      PassThrough key = new PassThrough(random.nextInt(128), random.nextBoolean());
      assertThat(PassThrough.parse(key.toCommand())).isEqualTo(key);

      PlayMode mode = new PlayMode(any(PlayMode.Repeat.values()), random.nextBoolean());
      Map<Setting, Integer> values =
          Setting.readValues(
              ByteReader.bigEndian(Setting.writeValues(List.of(Setting.values()), mode)));
      assertThat(Setting.applyAll(PlayMode.IN_ORDER, values)).isEqualTo(mode);

      PlayStatus status = new PlayStatus(time(), time(), state());
      assertThat(PlayStatus.read(ByteReader.bigEndian(status.toBytes()))).isEqualTo(status);
    }
  }

  @Test
  void aQueuePageByPageAtAnyMtu() {
    for (int i = 0; i < CASES / 10; i++) {
      List<QueueItem> sent = random.longs(50).mapToObj(uid -> new QueueItem(uid, track())).toList();
      int room = 500 + random.nextInt(2000);

      List<QueueItem> read = new ArrayList<>();
      for (int pages = 0; pages < sent.size() && read.size() < sent.size(); pages++) {
        byte[] page =
            FolderItems.tracks(
                sent.subList(read.size(), sent.size()), Optional.of(List.of()), 0, room);
        assertThat(page.length).isLessThanOrEqualTo(room);
        read.addAll(FolderItems.readTracks(afterStatus(page)).items());
      }

      assertThat(read).isEqualTo(sent);
    }
  }

  @Test
  void players() {
    List<Player> sent =
        random
            .ints(CASES, 0, 1 << 16)
            .mapToObj(id -> new Player(id, text(), state(), false))
            .toList();

    assertThat(FolderItems.readPlayers(afterStatus(FolderItems.players(sent, 9, 60_000))))
        .isEqualTo(new FolderItems.Page<>(9, CASES, sent));
  }

  private static ByteReader afterStatus(byte[] answer) {
    ByteReader in = ByteReader.bigEndian(answer);
    assertThat(in.u8()).isEqualTo(ErrorStatus.SUCCESS);
    return in;
  }

  private Track track() {
    Track track = Track.titled(text());
    for (Track.Field field : List.of(Track.Field.ARTIST, Track.Field.ALBUM, Track.Field.GENRE)) {
      track = track.with(field, text());
    }
    track = track.with(Track.Field.TRACK_NUMBER, String.valueOf(1 + random.nextInt(99)));
    return time().map(track::withDuration).orElse(track);
  }

  private String text() {
    int[] letters =
        random.ints(random.nextInt(20), 0, LETTERS.length).map(i -> LETTERS[i]).toArray();
    return new String(letters, 0, letters.length);
  }

  private Optional<Duration> time() {
    return random.nextBoolean()
        ? Optional.empty()
        : Optional.of(Duration.ofMillis(random.nextLong(1, 0xFFFF_FFFFL)));
  }

  /** AVRCP has no word for buffering. */
  private Playback.State state() {
    Playback.State state = any(Playback.State.values());
    return state == Playback.State.BUFFERING ? Playback.State.PLAYING : state;
  }

  private <T> T any(T[] values) {
    return values[random.nextInt(values.length)];
  }

  private byte[] bytes(int length) {
    byte[] bytes = new byte[length];
    random.nextBytes(bytes);
    return bytes;
  }
}

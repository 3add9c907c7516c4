package bt.profile.avrcp;

import static bt.profile.avrcp.Browser.element;
import static bt.profile.avrcp.Browser.page;
import static bt.profile.avrcp.Browser.player;
import static bt.profile.avrcp.Remote.ACCEPTED;
import static bt.profile.avrcp.Remote.CHANGED;
import static bt.profile.avrcp.Remote.CONTROL;
import static bt.profile.avrcp.Remote.INTERIM;
import static bt.profile.avrcp.Remote.REJECTED;
import static bt.profile.avrcp.Remote.SOME_TRACK;
import static bt.profile.avrcp.Remote.STABLE;
import static bt.profile.avrcp.Remote.STATUS;
import static bt.profile.avrcp.Remote.attribute;
import static bt.profile.avrcp.Remote.hex;
import static bt.profile.avrcp.Remote.pdu;
import static org.assertj.core.api.Assertions.assertThat;

import bt.api.Address;
import bt.api.Registration;
import bt.api.Settings;
import bt.api.media.DisplayLayer;
import bt.api.media.MediaSessions;
import bt.api.media.NowPlaying;
import bt.api.media.Track;
import bt.profile.avrcp.target.AvrcpTargetProfile;
import bt.testkit.FakeChannel;
import bt.testkit.FakeSwap;
import bt.testkit.Hex;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Our players and queue, as a car that browses sees them. */
class BrowsedTargetTest extends Bench {
  private static final String PLAYERS = "00 00000000 ffffffff 00";
  private static final String FIRST_TRACK = "02 0000000000000001";

  private final FakeSessions sessions = new FakeSessions(stack);
  private Remote car;
  private Browser browser;
  private int layers;

  @BeforeEach
  void start() {
    startTarget();
    stack.addService(NowPlaying.class, player);
    stack.addService(MediaSessions.class, sessions);
    player.playQueue(SONG, Track.titled("Gulls"), Track.titled("灯塔"));
    car = open();
    // Takes the track change that any new device is owed.
    car.register(1, 2);
    car.response();
    car.offer("0d");
    car.acceptRegistration("0d 20");
    browser = browse();
  }

  @Test
  void theChannelIsReliableAndEndsWithTheControlChannel() {
    assertThat(browser.channel.isReliable()).isTrue();
    assertThat(browse().channel.isOpen()).as("a second one").isFalse();
    assertThat(browser.channel.isOpen()).isTrue();
    car.channel.closeFromPeer("closed by the peer");
    assertThat(browser.channel.isOpen()).isFalse();
    assertThat(browse().channel.isOpen()).as("one without a control channel").isFalse();
    open();
    assertThat(peer.open(Browser.PSM, 334).isOpen()).as("one below AVRCP's least MTU").isFalse();
  }

  @Test
  void listsTheQueueWithTheAttributesThatAreAskedFor() {
    assertThat(browser.ask(0x71, "03 00000000 ffffffff ff"))
        .isEqualTo(page(0, element(1, "Harbour"), element(2, "Gulls"), element(3, "灯塔")));
    assertThat(browser.ask(0x71, "03 00000000 00000000 03 00000002 00000008 00000007"))
        .isEqualTo(page(0, element(1, "Harbour", attribute(2, "Tide"), attribute(7, "200000"))));
    assertThat(browser.ask(0x71, "03 00000002 00000009 00"))
        .isEqualTo(page(0, element(3, "灯塔", attribute(1, "灯塔"))));
  }

  @ParameterizedTest(name = "{0}")
  @CsvSource({
    "the queue's size,        75, 03,                                 04 0000 00000003",
    "the number of players,   75, 00,                                 04 0000 00000001",
    "the number of files,     75, 01,                                 04 0000 00000000",
    "an empty root,           70, 0001,                               04 0000 00000000 006a 00",
    "an item's attributes,    73, 03 0000000000000002 0000 00,        04 01 00000001 006a 0005 47756c6c73",
    "no such player,          70, 0002,                               11",
    "a start beyond the end,  71, 03 00000003 00000009 00,            0b",
    "a start after its end,   71, 03 00000002 00000001 00,            0b",
    "the files,               71, 01 00000000 00000009 00,            0b",
    "search results,          71, 02 00000000 00000009 00,            0a",
    "an unknown scope,        75, 07,                                 0a",
    "a player's attributes,   73, 00 0000000000000001 0000 00,        0a",
    "no such item,            73, 03 0000000000000009 0000 00,        09",
    "a file's attributes,     73, 01 0000000000000001 0000 00,        09",
    "the root's parent,       72, 0000 00 0000000000000000,           07",
    "a folder,                72, 0000 01 0000000000000001,           09",
    "a search,                80, 006a 0001 61,                       0f",
    "a short parameter,       71, 03 00000000,                        02"
  })
  void answers(String what, String id, String parameters, String answer) {
    assertThat(browser.ask(Integer.parseInt(id, 16), parameters)).as(what).isEqualTo(hex(answer));
  }

  @ParameterizedTest(name = "{0}")
  @CsvSource({
    "an unknown PDU,         10 110e ff 0000,                 12 110e a0 0001 00",
    "half a header,          10 110e 71 00,                   12 110e a0 0001 02",
    "another profile,        10 1234 71 0000,                 13 1234",
    "BlueZ's wrong length,   10 110e 75 000b 03000000000000,  12 110e 75 0007 04 0000 00000003"
  })
  void frames(String what, String command, String response) {
    assertThat(browser.exchange(command)).as(what).isEqualTo(hex(response));
  }

  @Test
  void aListIsCutBetweenItemsAndAnItemThatIsTooLongBetweenCharacters() {
    String line = "t".repeat(140);
    Track longTitle = Track.titled("港".repeat(900));
    player.playQueue(Track.titled(line), Track.titled(line), longTitle);
    browser.channel.closeFromPeer("closed by the peer");
    browser = new Browser(peer.open(Browser.PSM, 335));

    assertThat(browser.ask(0x71, "03 00000000 ffffffff ff"))
        .isEqualTo(page(0, element(1, line), element(2, line)));
    String cut = "港".repeat(49);
    assertThat(browser.ask(0x71, "03 00000002 ffffffff 00"))
        .isEqualTo(page(0, element(3, cut, attribute(1, cut))));
    assertThat(browser.ask(0x73, "03 0000000000000003 0000 00"))
        .isEqualTo("0401" + attribute(1, "港".repeat(104)));
  }

  @Test
  void playsAnItemOfTheQueueAndNothingElse() {
    assertThat(car.register(1, 2)).isEqualTo(pdu(1, INTERIM, 0x31, FIRST_TRACK));
    assertThat(car.ask(2, CONTROL, 0x74, "03 0000000000000003 0000"))
        .isEqualTo(pdu(2, ACCEPTED, 0x74, "04"));
    assertThat(car.response()).isEqualTo(pdu(1, CHANGED, 0x31, "02 0000000000000003"));

    assertThat(car.ask(3, CONTROL, 0x74, "03 0000000000000004 0000"))
        .isEqualTo(pdu(3, REJECTED, 0x74, "09"));
    assertThat(car.ask(4, CONTROL, 0x74, "00 0000000000000001 0000"))
        .isEqualTo(pdu(4, REJECTED, 0x74, "0a"));
    assertThat(car.title()).isEqualTo("灯塔");
  }

  @Test
  void theSameSongTwiceInTheQueueIsStillATrackChange() {
    player.playQueue(SONG, SONG);
    car.register(1, 2);
    stack.run(() -> player.playItem(2));
    assertThat(car.response()).isEqualTo(pdu(1, CHANGED, 0x31, "02 0000000000000002"));
  }

  @Test
  void uidsAreRealOnlyWhileThePeerBrowses() {
    car.register(1, 2);
    browser.channel.closeFromPeer("closed by the peer");
    assertThat(car.response()).isEqualTo(pdu(1, CHANGED, 0x31, SOME_TRACK));
    car.register(1, 2);
    car.register(2, 0x0A);
    browse();
    assertThat(car.response()).isEqualTo(pdu(1, CHANGED, 0x31, FIRST_TRACK));
    assertThat(car.response()).isEqualTo(pdu(2, CHANGED, 0x31, "0a"));
  }

  @Test
  void everyLyricLineIsReadByTheSongsUidWhileTheQueueKeepsItsTitle() {
    car.register(1, 2);
    car.register(2, 9);
    for (String line : List.of("ropes and rain", "home")) {
      show(line);
      assertThat(car.response()).isEqualTo(pdu(1, CHANGED, 0x31, FIRST_TRACK));
      car.register(1, 2);
      assertThat(titleOf(1)).isEqualTo("0401" + attribute(1, line));
      advanceMillis(5000);
    }
    assertThat(browser.ask(0x71, "03 00000000 00000000 ff"))
        .isEqualTo(page(0, element(1, "Harbour")));
    assertThat(car.hasResponse()).as("a change of the queue").isFalse();
  }

  @Test
  void aCarThatIgnoresARepeatedUidGetsZeroForLyricLinesEvenAcrossAnUpdate() {
    car.register(1, 2);
    show("ropes and rain");
    assertThat(car.response()).isEqualTo(pdu(1, CHANGED, 0x31, FIRST_TRACK));
    car.register(1, 2);
    advanceMillis(1999);
    stack.swap(new AvrcpTargetProfile());
    assertThat(car.hasResponse()).isFalse();
    advanceMillis(1);
    assertThat(car.response()).isEqualTo(pdu(1, CHANGED, 0x31, SOME_TRACK));
    assertThat(titleOf(0)).isEqualTo("0401" + attribute(1, "ropes and rain"));

    car.register(1, 2);
    stack.swap(new AvrcpTargetProfile());
    show("home");
    assertThat(car.response()).isEqualTo(pdu(1, CHANGED, 0x31, SOME_TRACK));
    car.register(1, 2);
    stack.run(() -> player.playItem(2));
    assertThat(car.response()).isEqualTo(pdu(1, CHANGED, 0x31, "02 0000000000000002"));
  }

  @Test
  void tellsOfANewQueueButNotOfAMoveWithinIt() {
    assertThat(car.register(1, 9)).isEqualTo(pdu(1, INTERIM, 0x31, "09"));
    stack.run(() -> player.playItem(2));
    assertThat(car.hasResponse()).isFalse();
    player.playQueue(SONG);
    assertThat(car.response()).isEqualTo(pdu(1, CHANGED, 0x31, "09"));
  }

  @Test
  void sessionsThatFollowOneAnotherAreOnePlayerWhoseUidsChange() {
    assertThat(browser.ask(0x71, PLAYERS)).isEqualTo(page(0, player(1, 0, "Bluedock")));
    assertThat(car.register(1, 0x0B)).isEqualTo(pdu(1, INTERIM, 0x31, "0b 0001 0000"));
    assertThat(car.register(2, 0x0C)).isEqualTo(pdu(2, INTERIM, 0x31, "0c 0000"));
    sessions.start(7, "Radio");
    assertThat(car.response()).isEqualTo(pdu(2, CHANGED, 0x31, "0c 0000"));
    sessions.end(7);
    sessions.start(8, "Tapes");
    assertThat(browser.ask(0x71, PLAYERS)).isEqualTo(page(0, player(1, 2, "Tapes")));
    assertThat(car.hasResponse()).isFalse();
  }

  @Test
  void aNewPlayerIsAnnouncedFirstAndNoRegistrationIsRejected() {
    sessions.start(7, "Radio");
    List<Integer> events = List.of(0x0B, 1, 2, 5, 8, 9);
    events.forEach(event -> car.register(event, event));
    sessions.start(8, "Tapes");

    assertThat(car.response()).isEqualTo(pdu(0x0B, CHANGED, 0x31, "0b 0002 0000"));
    for (int event : events.subList(1, events.size())) {
      assertThat(car.response())
          .matches("%x2110e0d48000019583100....%02x.*".formatted(event, event));
    }
    assertThat(browser.ask(0x71, PLAYERS))
        .isEqualTo(page(0, player(1, 2, "Radio"), player(2, 2, "Tapes")));
  }

  @Test
  void aCarAddressesAPlayerAndHearsOfItAfterTheAnswer() {
    sessions.start(7, "Radio");
    sessions.start(8, "Tapes");
    car.register(1, 0x0B);
    car.response();
    car.register(1, 0x0B);

    assertThat(car.ask(2, CONTROL, 0x60, "0003")).isEqualTo(pdu(2, REJECTED, 0x60, "11"));
    assertThat(car.ask(2, CONTROL, 0x60, "0001")).isEqualTo(pdu(2, ACCEPTED, 0x60, "04"));
    assertThat(car.response()).isEqualTo(pdu(1, CHANGED, 0x31, "0b 0001 0000"));
    assertThat(sessions.addressed().orElseThrow().name()).isEqualTo("Radio");
  }

  @Test
  void anUpdateKeepsTheChannelAndThePlayersNumbersAndTellsOnlyWhatChangedMeanwhile() {
    sessions.start(7, "Radio");
    sessions.start(8, "Tapes");
    sessions.end(7);
    for (int event = 8; event <= 0x0C; event++) {
      car.register(event, event);
      if (car.hasResponse()) {
        car.response();
        car.register(event, event);
      }
    }
    FakeSwap swap = stack.beginSwap(new AvrcpTargetProfile()).park();
    browser.channel.receive("10 110e 71 000a" + PLAYERS);
    player.playQueue(SONG);
    swap.finish();

    assertThat(browser.channel.takeHex()).endsWith(page(0, player(2, 2, "Tapes")));
    assertThat(car.response()).isEqualTo(pdu(9, CHANGED, 0x31, "09"));
    assertThat(car.hasResponse()).isFalse();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void a13PeerGetsNeitherBrowsingNorItsEventsAndCommands(boolean byQuirk) {
    car.channel.closeFromPeer("closed by the peer");
    if (byQuirk) {
      peer.withQuirk("avrcp-1.3");
    } else {
      givePeerVersion(0x0103);
    }
    peer.holdSearches();
    car = open();
    FakeChannel early = browse().channel;
    peer.answerSearches();

    assertThat(List.of(early, browse().channel)).noneMatch(FakeChannel::isOpen);
    assertThat(car.ask(1, STATUS, 0x10, "03")).isEqualTo(pdu(1, STABLE, 0x10, "03 04 01 02 05 08"));
    assertThat(car.register(2, 0x0B)).isEqualTo(pdu(2, REJECTED, 0x31, "01"));
    assertThat(car.ask(3, CONTROL, 0x60, "0001")).isEqualTo(pdu(3, REJECTED, 0x60, "00"));
    assertThat(car.register(4, 2)).isEqualTo(pdu(4, INTERIM, 0x31, SOME_TRACK));
  }

  @Test
  void survivesDamagedCommands() {
    List<String> seeds =
        List.of(
            "70 0002 0001",
            "71 000e 03 00000000 ffffffff 01 00000001",
            "71 000a" + PLAYERS,
            "72 000b 0000 01 0000000000000001",
            "73 000c 03 0000000000000001 0000 00",
            "75 0001 03");
    Random random = new Random(1);
    for (int i = 0; i < 5_000; i++) {
      byte[] packet = Hex.bytes("00110e" + seeds.get(random.nextInt(seeds.size())));
      packet[random.nextInt(packet.length)] = (byte) random.nextInt();
      browser.channel.receive(Arrays.copyOf(packet, packet.length - random.nextInt(5) / 3));
      browser.channel.takeAll();
    }
    assertThat(stack.counter("malformed")).isPositive();
    assertThat(browser.ask(0x75, "03")).isEqualTo(hex("04 0000 00000003"));
  }

  private String titleOf(long uid) {
    return browser.ask(0x73, "03 %016x 0000 01 00000001".formatted(uid));
  }

  /** Puts a layer on top that shows this line for the first song. */
  private void show(String line) {
    stack.addService(DisplayLayer.class, new Line(line), ++layers);
  }

  private record Line(String text) implements DisplayLayer {
    @Override
    public View show(Track track, Duration heard, Optional<Address> device, Settings settings) {
      return new View(
          track.album().isEmpty() ? track : track.with(Track.Field.TITLE, text), Optional.empty());
    }

    @Override
    public Registration watch(Runnable watcher) {
      return () -> {};
    }
  }
}

package bt.profile.avrcp;

import static bt.profile.avrcp.Browser.element;
import static bt.profile.avrcp.Browser.page;
import static bt.profile.avrcp.Browser.player;
import static bt.profile.avrcp.Remote.ACCEPTED;
import static bt.profile.avrcp.Remote.CHANGED;
import static bt.profile.avrcp.Remote.CONTROL;
import static bt.profile.avrcp.Remote.INTERIM;
import static bt.profile.avrcp.Remote.NOTIFY;
import static bt.profile.avrcp.Remote.REJECTED;
import static bt.profile.avrcp.Remote.SOME_TRACK;
import static bt.profile.avrcp.Remote.STATUS;
import static bt.profile.avrcp.Remote.attribute;
import static bt.profile.avrcp.Remote.hex;
import static bt.profile.avrcp.Remote.pdu;
import static org.assertj.core.api.Assertions.assertThat;

import bt.api.Address;
import bt.api.BluetoothException.Reason;
import bt.api.media.Playback;
import bt.api.media.QueueItem;
import bt.api.media.RemotePlayer;
import bt.api.media.RemotePlayer.Player;
import bt.api.media.Track;
import bt.profile.avrcp.controller.AvrcpControllerProfile;
import bt.testkit.FakeConnect;
import bt.testkit.Hex;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A phone's players and queue, as our controller reads them. */
class BrowsingControllerTest extends Bench implements RemotePlayer.Listener {
  private static final String READ = "cannot read the queue of 00:11:22:33:44:55: ";
  private static final String THE_END = "0b";
  private static final String EMPTY_ROOT = "04 0005 00000000 006a 00";

  private final List<String> heard = new ArrayList<>();
  private Remote phone;

  @BeforeEach
  void start() {
    startController();
    stack.addService(RemotePlayer.Listener.class, this);
    phone = open();
  }

  @Override
  public void playbackChanged(Address device, Playback playback) {}

  @Override
  public void positionChanged(Address device, Duration position) {
    heard.add(position.toMillis() + " ms");
  }

  @Override
  public void queueChanged(Address device) {
    heard.add("queue");
  }

  @Override
  public void playersChanged(Address device) {
    heard.add("players");
  }

  @Test
  void opensTheChannelOnlyForAListAndReadsItPageByPage() {
    phone.offer("0d");
    advanceMillis(10_000);
    assertThat(peer.hasConnect()).isFalse();

    CompletableFuture<List<QueueItem>> queue = remote().queue(ADDRESS);
    FakeConnect connect = peer.takeConnect();
    assertThat(connect.psm()).isEqualTo(0x1B);
    assertThat(connect.isReliable()).isTrue();
    Browser browser = new Browser(connect.accept());
    String folder = Browser.item(2, "0000000000000005 00 00 006a 0000");
    browser.list(
        3, 0, page(7, element(-2, "one.mp3", attribute(1, "One")), folder, element(0, "reserved")));
    browser.list(3, 3, page(7, element(9, "Two", attribute(2, "Tide"))));
    browser.list(3, 4, THE_END);

    assertThat(done(queue))
        .containsExactly(
            new QueueItem(-2, Track.titled("One")),
            new QueueItem(9, Track.titled("Two").with(Track.Field.ARTIST, "Tide")));
  }

  @Test
  void playItemCarriesThePeersLastUidCounterEvenAcrossAnUpdate() {
    phone.offer("0b 0c");
    phone.acceptRegistration("0b 0001 0005");
    int uids = phone.acceptRegistration("0c 0005");
    assertPlaysWithCounter("0005");

    Browser browser = browse();
    remote().queue(ADDRESS);
    browser.beBrowsed(1, EMPTY_ROOT);
    browser.list(3, 0, page(6, element(1, "One")));
    browser.list(3, 1, THE_END);
    stack.swap(new AvrcpControllerProfile());
    assertPlaysWithCounter("0006");

    phone.send(pdu(uids, CHANGED, 0x31, "0c 0107"));
    phone.acceptRegistration("0c 0107");
    assertPlaysWithCounter("0107");
  }

  @ParameterizedTest
  @ValueSource(ints = {REJECTED, ACCEPTED})
  void anItemThatIsRefusedNamesTheStatus(int code) {
    phone.offer("0d");
    CompletableFuture<Void> played = remote().playItem(ADDRESS, 4);
    phone.send(pdu(phone.expect(CONTROL, 0x74, "03 0000000000000004 0000"), code, 0x74, "09"));
    assertFails(
        played,
        Reason.REFUSED,
        "cannot play an item on 00:11:22:33:44:55: PlayItem was rejected: does not exist (0x09)");
  }

  @Test
  void aListWhoseUidsChangeIsReadAgainButNotForEver() {
    Browser browser = browse();
    CompletableFuture<List<QueueItem>> queue = remote().queue(ADDRESS);
    for (int reading = 1; reading <= 3; reading++) {
      browser.list(3, 0, page(reading, element(1, "old")));
      browser.list(3, 1, page(reading + 1, element(2, "new")));
    }
    assertFails(queue, Reason.BUSY, READ + "the list keeps changing while it is read");

    queue = remote().queue(ADDRESS);
    browser.list(3, 0, page(1, element(1, "old")));
    browser.list(3, 1, page(2, element(2, "new")));
    browser.list(3, 0, page(2, element(2, "new")));
    browser.list(3, 1, page(2));
    assertThat(done(queue)).containsExactly(new QueueItem(2, Track.titled("new")));
  }

  @Test
  void anEndlessListIsCutAtTenThousandItems() {
    Browser browser = browse();
    CompletableFuture<List<QueueItem>> queue = remote().queue(ADDRESS);
    String page = page(0, Collections.nCopies(30, element(1, "again")).toArray(String[]::new));
    for (int first = 0; first < 10_000; first += 30) {
      browser.list(3, first, page);
    }
    assertThat(done(queue)).hasSize(10_000);
  }

  @ParameterizedTest
  @ValueSource(strings = {EMPTY_ROOT, "12"})
  void theAddressedPlayerIsBrowsedOnceOnEachChannelBeforeItsQueueIsRead(String answer) {
    phone.offer("0b");
    phone.acceptRegistration("0b 0007 0005");
    for (int channels = 0; channels < 2; channels++) {
      Browser browser = browse();
      CompletableFuture<List<QueueItem>> queue = remote().queue(ADDRESS);
      browser.beBrowsed(7, answer);
      browser.list(3, 0, THE_END);
      assertThat(done(queue)).isEmpty();
      remote().queue(ADDRESS);
      browser.list(3, 0, THE_END);
      browser.channel.closeFromPeer("idle");
    }
  }

  @Test
  void callsShareOneSetBrowsedPlayerAndGoOnIfItGetsNoAnswer() {
    phone.offer("0b");
    phone.acceptRegistration("0b 0007 0005");
    CompletableFuture<List<QueueItem>> refused = remote().queue(ADDRESS);
    peer.takeConnect().refuse("no resources");
    assertFails(refused, Reason.REFUSED, READ + "no resources");

    List<CompletableFuture<?>> queues = List.of(remote().queue(ADDRESS), remote().queue(ADDRESS));
    Browser browser = new Browser(peer.takeConnect().accept());
    assertThat(browser.channel.takeHex()).endsWith("7000020007");
    advanceMillis(10_000);
    browser.list(3, 0, THE_END);
    browser.list(3, 0, THE_END);
    assertThat(queues).allSatisfy(queue -> assertThat(queue).isCompleted());
  }

  @Test
  void aListOfOverFourMebibytesIsRefused() {
    Browser browser = browse();
    CompletableFuture<List<QueueItem>> queue = remote().queue(ADDRESS);
    byte[] page = Hex.bytes("02 110e 71 03e9" + page(0, element(1, "x".repeat(979))));
    int pages = 0;
    for (; browser.channel.hasSent(); pages++) {
      page[0] = (byte) (browser.channel.take()[0] | 2);
      browser.channel.receive(page);
    }
    assertThat(pages).isEqualTo((4 << 20) / 1000 + 1);
    assertFails(queue, Reason.FAILED, READ + "GetFolderItems gave a list of over 4 MiB");
  }

  @Test
  void aListThatTricklesInIsGivenUp() {
    Browser browser = browse();
    CompletableFuture<List<QueueItem>> queue = remote().queue(ADDRESS);
    for (int first = 0; first <= 300 / 9; first++) {
      advanceMillis(9_000);
      browser.list(3, first, page(0, element(1, "slow")));
    }
    assertFails(
        queue,
        Reason.TIMEOUT,
        READ + "GetFolderItems did not reach the list's end within 5 minutes");
  }

  @Test
  void aResponseOfAnotherProfileAnswersNoCommandOfOurs() {
    int label = phone.expect(Remote.STATUS, 0x10, "03");
    phone.send(pdu(label, Remote.STABLE, 0x10, "03 01 09").replaceFirst("110e", "1234"));
    assertThat(phone.hasCommand()).isFalse();

    Browser browser = browse();
    CompletableFuture<List<QueueItem>> queue = remote().queue(ADDRESS);
    browser.channel.receive("%x2 1234 71 0001 0b".formatted(browser.expectListing(3, 0, 9999)));
    assertThat(queue).isNotDone();
    assertThat(stack.counter("unexpected")).isEqualTo(2);
  }

  @Test
  void readsLittleEndianTextAndNamesEveryStatus() {
    Browser browser = browse();
    CompletableFuture<List<QueueItem>> queue = remote().queue(ADDRESS);
    browser.list(3, 0, page(0, element(1, "", "00000001 03f6 0004 6f70 5458")));
    browser.list(3, 1, THE_END);
    assertThat(done(queue)).containsExactly(new QueueItem(1, Track.titled("灯塔")));

    queue = remote().queue(ADDRESS);
    browser.list(3, 0, "12");
    assertFails(
        queue, Reason.REFUSED, READ + "GetFolderItems was rejected: player not browsable (0x12)");
  }

  @Test
  void listsThePlayersAndAddressesOne() {
    phone.offer("0b");
    phone.acceptRegistration("0b 0002 0000");
    Browser browser = browse();
    CompletableFuture<List<Player>> players = remote().players(ADDRESS);
    browser.list(0, 0, page(0, player(1, 0, "Radio"), player(2, 1, "音乐")));
    browser.list(0, 2, THE_END);
    assertThat(done(players))
        .containsExactly(
            new Player(1, "Radio", Playback.State.STOPPED, false),
            new Player(2, "音乐", Playback.State.PLAYING, true));

    CompletableFuture<Void> addressed = remote().address(ADDRESS, 1);
    phone.send(pdu(phone.expect(CONTROL, 0x60, "0001"), ACCEPTED, 0x60, "04"));
    assertThat(addressed).isCompleted();
    assertFails(
        remote().address(ADDRESS, 65_537),
        Reason.INVALID,
        "cannot address player 65537 of 00:11:22:33:44:55: a player's id is from 0 to 65,535");
  }

  @Test
  void theCurrentItemIsAskedForAsOneThatBrowses() {
    phone.offer("02");
    int label = phone.acceptRegistration(SOME_TRACK);
    phone.send(
        pdu(
            phone.expect(STATUS, 0x20, "0000000000000000" + Browser.SEVEN_IDS),
            REJECTED,
            0x20,
            "03"));

    CompletableFuture<OptionalLong> current = remote().currentItem(ADDRESS);
    Browser browser = new Browser(peer.takeConnect().accept());
    phone.send(pdu(label, CHANGED, 0x31, "02 0000000000000004"));
    phone.acceptRegistration("02 0000000000000004");
    browser.answer(browser.expectListing(3, 0, 0), THE_END);
    assertThat(done(current)).hasValue(4);
  }

  @Test
  void listenersHearOfTheQueueAndThePlayers() {
    phone.offer("09 0a");
    int queue = phone.acceptRegistration("09");
    int players = phone.acceptRegistration("0a");
    heard.clear();
    stack.swap(new AvrcpControllerProfile());
    phone.send(pdu(players, CHANGED, 0x31, "0a"));
    phone.acceptRegistration("0a");
    phone.send(pdu(queue, REJECTED, 0x31, "16"));
    phone.acceptRegistration("09");
    assertThat(heard).containsExactly("players", "queue");
  }

  @Test
  void listenersHearThePositionOnceASecondAndWhenItJumpsBack() {
    phone.offer("05");
    int label = acceptPosition(0xFFFF_FFFFL);
    for (long millis : List.of(1000L, 2000L, 1900L)) {
      phone.send(pdu(label, CHANGED, 0x31, "05 %08x".formatted(millis)));
      label = acceptPosition(millis + 20);
    }
    assertThat(heard).containsExactly("1000 ms", "2000 ms", "1900 ms");
  }

  @ParameterizedTest
  @CsvSource({
    "02 110e 71 0001 0a,             REFUSED,     was rejected: invalid scope (0x0A)",
    "02 110e a0 0001 00,             UNSUPPORTED, is not implemented by the device",
    "03 110e,                        UNSUPPORTED, was refused: the device does not serve AVRCP",
    "02 110e 73 0001 04,             FAILED,      got a malformed answer: it holds another PDU",
    "02 110e 71 0005 04 0000 0001,   FAILED,      got a malformed answer: a field of 1 bytes where 0 are left"
  })
  void aFailureNamesTheCommandAndTheStatus(String response, Reason reason, String words) {
    Browser browser = browse();
    CompletableFuture<List<QueueItem>> queue = remote().queue(ADDRESS);
    browser.channel.receive(response);
    assertFails(queue, reason, READ + "GetFolderItems " + words);
  }

  @Test
  void commandsTakeTurnsTimeOutAndFailWithTheChannel() {
    phone.offer("0d");
    Browser browser = browse();
    List<CompletableFuture<List<QueueItem>>> queues =
        Stream.generate(() -> remote().queue(ADDRESS)).limit(18).toList();
    int late = browser.expectListing(3, 0, 9999);
    assertThat(browser.channel.hasSent()).isFalse();
    assertThat(stack.beginSwap(new AvrcpControllerProfile()).isReady()).isFalse();
    assertFails(
        queues.get(17),
        Reason.BUSY,
        READ + "GetFolderItems cannot be sent: 16 commands wait already");

    advanceMillis(10_000);
    assertFails(queues.get(0), Reason.TIMEOUT, READ + "GetFolderItems got no answer within 10 s");
    browser.answer(late, THE_END);
    assertThat(stack.counter("unexpected")).isEqualTo(1);

    phone.channel.closeFromPeer("link lost");
    assertFails(
        queues.get(1),
        Reason.DISCONNECTED,
        READ + "GetFolderItems got no answer: the channel closed (link lost)");
    assertThat(queues).allMatch(CompletableFuture::isCompletedExceptionally);
    assertThat(stack.clock().pending()).isZero();
  }

  @Test
  void usesThePeersChannelWhenItRefusesOurs() {
    CompletableFuture<List<QueueItem>> queue = remote().queue(ADDRESS);
    peer.takeConnect().refuse("no resources");
    assertFails(queue, Reason.REFUSED, READ + "no resources");

    queue = remote().queue(ADDRESS);
    Browser theirs = browse();
    peer.takeConnect().refuse("no resources");
    theirs.list(3, 0, THE_END);
    assertThat(done(queue)).isEmpty();
  }

  @Test
  void aPhoneWithTheQuirkIsNotBrowsed() {
    peer.withQuirk("avrcp-1.3");
    phone.offer("09 0a 0b 0c");
    assertFails(
        remote().queue(ADDRESS), Reason.UNSUPPORTED, READ + "the quirk list gives it avrcp-1.3");
    assertThat(remote().playItem(ADDRESS, 1)).isCompletedExceptionally();
    assertThat(peer.hasConnect() || phone.hasCommand()).isFalse();
  }

  @Test
  void aControllerAloneHasNoListsOfItsOwn() {
    assertThat(browse().exchange("10 110e 75 0001 00")).isEqualTo(hex("12 110e a0 0001 00"));
  }

  private int acceptPosition(long millis) {
    int label = phone.expect(NOTIFY, 0x31, "05 00000001");
    phone.send(pdu(label, INTERIM, 0x31, "05 %08x".formatted(millis)));
    return label;
  }

  private void assertPlaysWithCounter(String counter) {
    CompletableFuture<Void> played = remote().playItem(ADDRESS, 1);
    phone.send(
        pdu(phone.expect(CONTROL, 0x74, "03 0000000000000001" + counter), ACCEPTED, 0x74, "04"));
    assertThat(played).isCompleted();
  }

  private RemotePlayer remote() {
    return stack.service(RemotePlayer.class).orElseThrow();
  }
}

package bt.profile.avrcp;

import static bt.profile.avrcp.Remote.ACCEPTED;
import static bt.profile.avrcp.Remote.CHANGED;
import static bt.profile.avrcp.Remote.CONTROL;
import static bt.profile.avrcp.Remote.NOTIFY;
import static bt.profile.avrcp.Remote.NOT_IMPLEMENTED;
import static bt.profile.avrcp.Remote.REJECTED;
import static bt.profile.avrcp.Remote.SOME_TRACK;
import static bt.profile.avrcp.Remote.STABLE;
import static bt.profile.avrcp.Remote.STATUS;
import static bt.profile.avrcp.Remote.attribute;
import static bt.profile.avrcp.Remote.pdu;
import static org.assertj.core.api.Assertions.assertThat;

import bt.api.BluetoothException.Reason;
import bt.api.media.MediaKey;
import bt.api.media.Playback;
import bt.api.media.RemotePlayer;
import bt.api.media.Track;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ControllerTest extends Bench {
  private static final String ATTRIBUTES =
      "0000000000000000 07 00000001 00000002 00000003 00000004 00000005 00000006 00000007";
  private static final String PLAYING = "00030d40 000003e8 01";
  private static final String READ = "cannot read the track of 00:11:22:33:44:55: ";

  private final List<String> heard = new ArrayList<>();
  private RemotePlayer remote;
  private Remote phone;

  @BeforeEach
  void start() {
    startController();
    remote = stack.service(RemotePlayer.class).orElseThrow();
    stack.addService(
        RemotePlayer.Listener.class,
        (device, playback) ->
            heard.add(playback.state() + " " + playback.track().map(Track::title).orElse("-")));
    phone = open();
  }

  private void offerNothing() {
    phone.send(pdu(phone.expect(STATUS, 0x10, "03"), NOT_IMPLEMENTED, 0x10, "03"));
  }

  private int expectAttributes() {
    return phone.expect(STATUS, 0x20, ATTRIBUTES);
  }

  private void answerStatus(String status) {
    phone.send(pdu(phone.expect(STATUS, 0x30, ""), STABLE, 0x30, status));
  }

  private void answerReading(String title, String status) {
    phone.send(pdu(expectAttributes(), STABLE, 0x20, "01" + attribute(1, title)));
    answerStatus(status);
  }

  private Playback read(String attributes, String status) {
    offerNothing();
    CompletableFuture<Playback> playback = remote.playback(ADDRESS);
    phone.send(pdu(expectAttributes(), STABLE, 0x20, attributes));
    answerStatus(status);
    return done(playback);
  }

  private int followTrack() {
    phone.offer("02");
    int label = phone.acceptRegistration(SOME_TRACK);
    answerReading("one", PLAYING);
    return label;
  }

  @Test
  void readsTheTrackAndTheStatus() {
    String attributes =
        attribute(1, "Harbour")
            + attribute(2, "Tide")
            + attribute(3, "Docks")
            + attribute(4, "0")
            + attribute(8, "1000001")
            + attribute(7, "200000");
    assertThat(read("06" + attributes, "ffffffff 000003e8 02"))
        .isEqualTo(new Playback(SONG, Playback.State.PAUSED, Duration.ofSeconds(1)));
  }

  @Test
  void emptyAttributesMeanNoTrack() {
    assertThat(read("02" + attribute(1, "") + attribute(7, "0"), "00000000 ffffffff 00"))
        .isEqualTo(Playback.NOTHING);
  }

  @ParameterizedTest(name = "{0}")
  @CsvSource({
    "a broken tail,          01 00000001 006a 0005 e6b8af e58f,  港",
    "a closing NUL,          01 00000001 006a 0003 686900,       hi",
    "a length beyond the end, 02 00000001 006a 0009 6869,        hi",
    "UTF-16,                 01 00000001 03f5 0004 6e2f0041,     港A",
    "Latin-1,                01 00000001 0004 0002 e974,         ét"
  })
  void acceptsTextWith(String what, String attributes, String title) {
    assertThat(read(attributes, PLAYING).track())
        .as(what)
        .contains(Track.titled(title).withDuration(Duration.ofSeconds(200)));
  }

  @Test
  void gathersLongMetadataBeforeAnyOtherCommand() {
    offerNothing();
    String whole = "01" + attribute(1, "港".repeat(400));
    CompletableFuture<Playback> playback = remote.playback(ADDRESS);
    remote.press(ADDRESS, MediaKey.PLAY);
    phone.send(pdu(expectAttributes(), STABLE, 0x20, 1, whole.substring(0, 1004)));
    phone.send(
        pdu(phone.expect(CONTROL, 0x40, "20"), STABLE, 0x20, 2, whole.substring(1004, 2008)));
    phone.send(pdu(phone.expect(CONTROL, 0x40, "20"), STABLE, 0x20, 3, whole.substring(2008)));
    answerKey("44", ACCEPTED);
    answerKey("c4", ACCEPTED);
    answerStatus(PLAYING);
    assertThat(done(playback).track().orElseThrow().title()).isEqualTo("港".repeat(400));
  }

  @Test
  void abortsAnAnswerThatNeverEnds() {
    offerNothing();
    CompletableFuture<Playback> playback = remote.playback(ADDRESS);
    phone.send(pdu(expectAttributes(), STABLE, 0x20, 1, "01"));
    for (int i = 1; i < 128; i++) {
      phone.send(pdu(phone.expect(CONTROL, 0x40, "20"), STABLE, 0x20, 2, "00"));
    }
    phone.send(pdu(phone.expect(CONTROL, 0x41, "20"), ACCEPTED, 0x41, ""));
    assertFails(
        playback, Reason.FAILED, READ + "GetElementAttributes got an answer of over 128 fragments");
  }

  @Test
  void followsTheTrackAndRegistersAgainBeforeItReads() {
    int label = followTrack();
    for (int line = 0; line < 40; line++) {
      phone.send(pdu(label, CHANGED, 0x31, SOME_TRACK));
      label = phone.acceptRegistration(SOME_TRACK);
      answerReading("line " + line, PLAYING);
    }
    assertThat(phone.hasCommand()).isFalse();
    assertThat(heard)
        .hasSize(41)
        .startsWith("PLAYING one", "PLAYING line 0")
        .endsWith("PLAYING line 39");
    assertThat(stack.events("remote-track").get(0).details())
        .containsEntry("address", ADDRESS.toString())
        .containsEntry("title", "one")
        .containsEntry("state", "PLAYING");
  }

  @Test
  void followsTheStateOfADeviceWithoutGetPlayStatus() {
    phone.offer("01");
    int label = phone.acceptRegistration("01 01");
    answerReading("one", PLAYING);
    phone.send(pdu(label, CHANGED, 0x31, "01 02"));
    phone.acceptRegistration("01 02");
    phone.send(pdu(expectAttributes(), STABLE, 0x20, "01" + attribute(1, "one")));
    phone.send(pdu(phone.expect(STATUS, 0x30, ""), REJECTED, 0x30, "00"));
    assertThat(heard).containsExactly("PLAYING one", "PAUSED one");
  }

  @Test
  void aChangeDuringAReadingCausesAnother() {
    phone.offer("02");
    int label = phone.acceptRegistration(SOME_TRACK);
    phone.send(pdu(expectAttributes(), STABLE, 0x20, "01" + attribute(1, "one")));
    phone.send(pdu(label, CHANGED, 0x31, SOME_TRACK));
    answerStatus(PLAYING);
    phone.acceptRegistration(SOME_TRACK);
    answerReading("two", PLAYING);
    assertThat(heard).containsExactly("PLAYING one", "PLAYING two");
  }

  @Test
  void registersAgainWhenThePhonesPlayerChanges() {
    phone.send(pdu(followTrack(), REJECTED, 0x31, "16"));
    phone.send(pdu(phone.expect(NOTIFY, 0x31, "02 00000000"), REJECTED, 0x31, "15"));
    assertThat(phone.hasCommand()).isFalse();
    advanceMillis(1000);
    phone.acceptRegistration(SOME_TRACK);
    answerReading("two", PLAYING);
    assertThat(heard).containsExactly("PLAYING one", "PLAYING two");
  }

  @Test
  void asksAgainWhenTheDeviceOffersNoEventsYet() {
    phone.offer("");
    advanceMillis(1000);
    followTrack();
    assertThat(heard).containsExactly("PLAYING one");
  }

  @Test
  void neverReusesTheLabelOfAStandingRegistration() {
    int standing = followTrack();
    for (int i = 0; i < 20; i++) {
      remote.press(ADDRESS, MediaKey.NEXT);
      assertThat(answerKey("4b", ACCEPTED)).isNotEqualTo(standing);
      assertThat(answerKey("cb", ACCEPTED)).isNotEqualTo(standing);
    }
  }

  @Test
  void aListenerThatThrowsDoesNotKeepTheOthersFromHearing() {
    stack.addService(
        RemotePlayer.Listener.class,
        (device, playback) -> {
          throw new IllegalStateException("broken");
        },
        10);
    followTrack();
    assertThat(heard).containsExactly("PLAYING one");
  }

  @Test
  void pressesAndReleasesAKeyEvenIfThePressIsRefused() {
    offerNothing();
    CompletableFuture<Void> pause = remote.press(ADDRESS, MediaKey.PAUSE);
    answerKey("46", ACCEPTED);
    answerKey("c6", ACCEPTED);
    assertThat(pause).isCompleted();
    CompletableFuture<Void> forward = remote.press(ADDRESS, MediaKey.FAST_FORWARD);
    answerKey("49", NOT_IMPLEMENTED);
    answerKey("c9", NOT_IMPLEMENTED);
    assertFails(
        forward,
        Reason.UNSUPPORTED,
        "cannot press fast forward on 00:11:22:33:44:55: PASS THROUGH is not implemented by the device");
  }

  @ParameterizedTest
  @CsvSource({
    "12 110e 0a4800 001958 20000001 15, REFUSED,     was rejected: no available players (0x15)",
    "12 110e 0a4800 001958 20000000,    REFUSED,     was rejected without a status",
    "12 110e 084800,                    UNSUPPORTED, is not implemented by the device",
    "13 110e,                           UNSUPPORTED, was refused: the device does not serve AVRCP",
    "12 110e 0c4800 001958 30000000,    FAILED,      got a malformed answer: it holds another PDU",
    "12 110e 0c4800 001958 20030001 00, FAILED,      got a malformed answer: its fragments are out of order"
  })
  void aFailureNamesTheOperationThePeerAndTheStatus(String response, Reason reason, String words) {
    offerNothing();
    CompletableFuture<Playback> playback = remote.playback(ADDRESS);
    phone.send(response);
    assertFails(playback, reason, READ + "GetElementAttributes " + words);
  }

  @Test
  void aCommandTimesOutAndItsLateAnswerIsNotTakenForTheNext() {
    offerNothing();
    CompletableFuture<Playback> first = remote.playback(ADDRESS);
    CompletableFuture<Playback> second = remote.playback(ADDRESS);
    int label = expectAttributes();
    advanceMillis(4000);
    assertFails(first, Reason.TIMEOUT, READ + "GetElementAttributes got no answer within 4 s");
    phone.send(pdu(label, STABLE, 0x20, "01" + attribute(1, "late")));
    answerReading("fresh", PLAYING);
    assertThat(done(second).track().orElseThrow().title()).isEqualTo("fresh");
    assertThat(stack.counter("unexpected")).isEqualTo(1);
  }

  @Test
  void waitingCommandsAreLimitedAndFailWhenTheChannelCloses() {
    List<CompletableFuture<Playback>> requests =
        Stream.generate(() -> remote.playback(ADDRESS)).limit(17).toList();
    assertFails(
        requests.get(16),
        Reason.BUSY,
        READ + "GetElementAttributes cannot be sent: 16 commands wait already");
    phone.channel.closeFromPeer("link lost");
    assertFails(
        requests.get(0),
        Reason.DISCONNECTED,
        READ + "GetElementAttributes got no answer: the channel closed (link lost)");
    assertThat(requests).allMatch(CompletableFuture::isCompletedExceptionally);
    assertFails(
        remote.playback(ADDRESS),
        Reason.NOT_READY,
        READ + "it is not connected for remote control; connect it first");
    assertThat(stack.clock().pending()).isZero();
  }

  private int answerKey(String operation, int code) {
    String command = phone.command();
    assertThat(command.substring(1)).isEqualTo("0110e00487c" + operation + "00");
    phone.send("%c2 110e %02x487c %s00".formatted(command.charAt(0), code, operation));
    return Character.digit(command.charAt(0), 16);
  }
}

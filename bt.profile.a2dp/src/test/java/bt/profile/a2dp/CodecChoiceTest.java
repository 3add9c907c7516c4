package bt.profile.a2dp;

import static bt.api.audio.CodecPreference.NONE;
import static bt.profile.a2dp.CountingSource.values;
import static bt.profile.a2dp.ScriptedPeer.CD;
import static bt.profile.a2dp.ScriptedPeer.OFFER;
import static org.assertj.core.api.Assertions.assertThat;

import bt.api.Settings;
import bt.api.audio.AudioCodec;
import bt.api.audio.AudioOutput.Route;
import bt.api.audio.CodecPreference;
import bt.api.audio.PcmFormat;
import bt.testkit.Await;
import bt.testkit.Hex;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Priorities and preferences. The sink has SBC at endpoint 5 (14) and AAC at 7 (1c). */
class CodecChoiceTest extends A2dpFixture {
  private static final CodecPreference AT_48K = NONE.withCodec("sbc").withSampleRate(48_000);
  private static final CodecPreference AAC = NONE.withCodec("aac");
  private static final String SBC_CD = "03 14 04" + CD;
  private static final String SBC_48K = "03 14 04 0100 0703000011 0800";
  private static final String AAC_CD = "03 1c 0c 0100 0703000221";
  private static final String RECONFIGURE_TO_48K = "05 14 0703000011";

  /** Whether the bundle is updated between the steps. */
  private boolean swapping;

  @BeforeEach
  void installALesserCodec() {
    stack.addService(AudioCodec.class, new FakeCodec("aac", 2), -1);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "*; 0400 0c00",
        "AAC, sbc; 0c00 0400",
        "aac; 0c00 0400",
        "*,sbc; 0c00 0400",
        "ldac,sbc,*; 0400 0c00",
        "sbc; 0400",
        "ldac; 0400"
      })
  void theSettingOrdersTheCodecsAndLeavesOutAnyButSbc(String setting, String endpoints) {
    stack.set("a2dp.codecs", setting);
    startSource();
    peer.openSignalling();
    peer.ask("1001", "1201" + endpoints);
    peer.ask("2002 0c", endpoints.contains("0c") ? "2202 0100 0703000239" : "2302 12");
    advance(2000);
    answerSurvey("1408 1c08");
    peer.expect(endpoints.startsWith("0c") ? AAC_CD : SBC_CD);
  }

  @Test
  void aChangeOfPrioritiesMovesAStreamAndStoresNothing() {
    connectSource();
    stack.set("a2dp.codecs", "sbc,aac");
    beSurveyed();
    peer.expectSilence();
    stack.set("a2dp.codecs", "aac");
    beSurveyed();
    beReopened(AAC_CD, "1c");
    assertThat(route().orElseThrow().codec()).isEqualTo("aac");
    assertThat(route().orElseThrow().preference()).isEqualTo(NONE);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void anotherFormatIsReconfiguredMidSong(boolean withUpdates) {
    connectSource();
    CountingSource song = playLongSong();
    CompletableFuture<Route> done = prefer(AT_48K);
    swapping = withUpdates;
    beSurveyed();
    beSuspended();
    assertThat(peer.takeSound()).isEqualTo(values(0, song.position));
    int position = song.position;
    song.format = new PcmFormat(48_000, 2);
    answer(RECONFIGURE_TO_48K, "05");
    answer("07 14", "07");

    assertThat(peer.takeSound()).isNotEmpty().isEqualTo(values(position, song.position));
    assertThat(route().orElseThrow().preference()).isEqualTo(AT_48K);
    assertThat(codecEvents()).containsExactly("sbc 44100", "sbc 48000");
    if (!withUpdates) {
      assertThat(Await.result(done).format().sampleRate()).isEqualTo(48_000);
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void anotherCodecIsReopenedWhileTheDeviceStaysConnectedAndActive(boolean withUpdates) {
    ScriptedPeer other = new ScriptedPeer(stack, "00:00:00:00:00:0B", 0x0103);
    startSource();
    other.openSignalling();
    other.openOurSource(CD);
    peer.openSignalling();
    peer.openOurSource(CD);
    play(new CountingSource(PcmFormat.CD, 20_000));
    advance(100);
    prefer(AAC);
    swapping = withUpdates;
    beSurveyed();
    beSuspended();
    List<Short> heard = peer.takeSound();
    beReopened(AAC_CD, "1c");
    answer("07 1c", "07");
    advance(500);

    heard.addAll(peer.takeSound());
    assertThat(heard).isEqualTo(values(0, 20_000));
    assertThat(route().orElseThrow().preference()).isEqualTo(AAC);
    assertThat(streamEvents()).doesNotContain("closed");
    assertThat(stack.events("active-device")).hasSize(2);
    assertThat(codecEvents()).endsWith("sbc 44100", "aac 44100");
    other.expectSilence();
  }

  @Test
  void anInactiveSinkDoesNotBecomeActiveByItsChange() {
    connectSource();
    ScriptedPeer other = new ScriptedPeer(stack, "00:00:00:00:00:0B", 0x0103);
    other.openSignalling();
    other.openOurSource(CD);
    CompletableFuture<Route> done = prefer(AAC);
    beSurveyed();
    beReopened(AAC_CD, "1c");
    assertThat(Await.result(done).codec()).isEqualTo("aac");
    assertThat(route().orElseThrow().device()).isEqualTo(other.address());
  }

  @ParameterizedTest
  @ValueSource(strings = {"rejects", "has the quirk", "does not answer"})
  void aSinkWithoutReconfigureIsReopened(String sink) {
    if (sink.equals("has the quirk")) {
      peer.device.withQuirk("no-reconfigure");
    }
    connectSource();
    CompletableFuture<Route> done = prefer(AT_48K);
    beSurveyed();
    if (sink.equals("rejects")) {
      peer.expect(RECONFIGURE_TO_48K).reject("05 00 19");
    } else if (sink.equals("does not answer")) {
      peer.expect(RECONFIGURE_TO_48K);
      advance(6000);
    }
    beEnded(sink.equals("does not answer") ? "0a" : "08");
    beConfigured(SBC_48K, "14");
    assertThat(Await.result(done).format().sampleRate()).isEqualTo(48_000);
  }

  @Test
  void aRejectedConfigurationFallsBackToWhatWorked() {
    startSource();
    peer.openSignalling();
    peer.openOurSource("0100 0703000011 0800");
    CompletableFuture<Route> done = prefer(AAC);
    beSurveyed();
    beEnded("08");
    peer.expect(AAC_CD).reject("03 07 29");
    beConfigured(SBC_48K, "14");

    assertFailed(done, "unsupported configuration (0x29); it uses sbc at 48000 Hz in stereo");
    assertThat(peer.device.storage().get("codec")).isEmpty();
    assertThat(streamEvents()).containsExactly("open");
  }

  @Test
  void aCodecWhoseEncoderThrowsFallsBackToo() {
    stack.addService(
        AudioCodec.class,
        new FakeCodec("aac", 2) {
          @Override
          public Encoder encoder(byte[] configuration, int maxPayload, Settings settings) {
            throw new IllegalStateException("broken");
          }
        });
    connectSource();
    CompletableFuture<Route> done = prefer(AAC);
    beSurveyed();
    beReopened(AAC_CD, "1c");
    answer("08 1c", "08");
    advance(200);
    beConfigured(SBC_CD, "14");
    assertFailed(done, "it uses sbc at 44100 Hz");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aSinkThatLeavesMidwayFailsTheChange(boolean betweenStreams) {
    connectSource();
    CompletableFuture<Route> done = prefer(AAC);
    if (betweenStreams) {
      beSurveyed();
      answer("08 14", "08");
    }
    peer.device.dropLinks("gone");
    assertFailed(done, "closed");
    assertThat(route()).isEmpty();
    assertThat(streamEvents()).containsExactly("open", "closed");
    assertThat(stack.clock().pending()).isZero();
  }

  @Test
  void aSinkThatHangsUpAfterCloseButKeepsItsLinkIsDialledAgain() {
    connectSource();
    peer.device.connectLe();
    CompletableFuture<Route> done = prefer(AAC);
    beSurveyed();
    answer("08 14", "08");
    peer.signalling.closeFromPeer("no stream is left");
    advance(1500);
    peer.acceptSignalling();
    answerSurvey("1408 1c08");
    beConfigured(AAC_CD, "1c");
    assertThat(Await.result(done).codec()).isEqualTo("aac");
    assertThat(streamEvents()).doesNotContain("closed");
  }

  @Test
  void aSinkThatThenTakesNothingIsReportedGone() {
    connectSource();
    CompletableFuture<Route> done = prefer(AAC);
    beSurveyed();
    beEnded("08");
    peer.expect(AAC_CD).reject("03 07 29");
    peer.expect(SBC_CD).reject("03 07 29");
    assertFailed(done, "rejected AVDTP Set Configuration");
    assertThat(route()).isEmpty();
    assertThat(source.isConnected(peer.address())).isFalse();
  }

  @Test
  void whatEitherEndLacksIsRefusedAndTheAudioGoesOn() {
    assertFailed(startAndPrefer(), "is not connected as an audio sink");
    peer.openSignalling();
    peer.openOurSource(CD);
    CountingSource song = playLongSong();
    assertFailed(
        prefer(NONE.withCodec("ldac")), "no codec 'ldac' is installed; choose from: sbc, aac");

    CompletableFuture<Route> done = prefer(AAC.withSampleRate(96_000));
    assertFailed(prefer(AAC), "is being changed");
    beSurveyed();
    assertFailed(done, "cannot take aac at 96000 Hz; the codecs that it shares with us: sbc, aac");

    stack.set("a2dp.codecs", "sbc");
    beSurveyed();
    assertFailed(prefer(AAC), "the setting a2dp.codecs leaves out aac");
    advance(100);
    assertThat(peer.takeAudio()).hasSizeGreaterThan(4400).isEqualTo(values(0, song.position));
    peer.expectSilence();
  }

  @Test
  void aStalledLinkFailsTheChangeAndTheSongCarriesOn() {
    connectSource();
    peer.media.stall();
    CountingSource song = playLongSong();
    CompletableFuture<Route> done = prefer(AAC);
    beSurveyed();
    advance(9000);
    assertFailed(done, "takes no audio");
    int position = song.position;
    peer.media.resume();
    assertThat(song.position).isGreaterThan(position);
  }

  @Test
  void aPreferenceIsStoredForTheNextConnectionAndCanBeCleared() {
    connectSource();
    prefer(AT_48K);
    beSurveyed();
    answer(RECONFIGURE_TO_48K, "05");
    assertThat(peer.device.storage().get("codec").map(Hex::of))
        .hasValue(ScriptedPeer.hex("01 0000bb80 00 736263"));

    peer.device.dropLinks("gone");
    connect(source);
    peer.acceptSignalling();
    answerSurvey("1408 1c08");
    beConfigured(SBC_48K, "14");
    prefer(NONE);
    beSurveyed();
    answer("05 14 0703000021", "05");
    assertThat(peer.device.storage().get("codec")).isEmpty();
  }

  @Test
  void aSinkThatConfiguresOtherwiseIsMovedToItsPreferenceOnce() {
    peer.device.storage().put("codec", Hex.bytes("01 0000bb80 00 736263"));
    startSource();
    peer.openSignalling();
    peer.openOurSource(CD);
    beSurveyed();
    answer(RECONFIGURE_TO_48K, "05");
    peer.ask("3005 04 0703000021", "3205");
    peer.expectSilence();
    assertThat(codecEvents()).containsExactly("sbc 44100", "sbc 48000", "sbc 44100");
  }

  @Test
  void aPreferredRateIsKeptWhateverTheSongs() {
    stack.set("a2dp.rate", "source");
    peer.device.storage().put("codec", Hex.bytes("01 0000ac44 00"));
    connectSource();
    play(new CountingSource(new PcmFormat(48_000, 2), 4800));
    assertThat(peer.media.hasSent()).isTrue();
  }

  @ParameterizedTest
  @ValueSource(strings = {"02 0000bb80 00", "01 0000", "01 0000bb80 07", "01 00000000 00 6c646163"})
  void aStoredValueThatCannotBeReadOrMetIsPassedOver(String value) {
    peer.device.storage().put("codec", Hex.bytes(value));
    connectSource();
    assertThat(peer.device.storage().get("codec")).isPresent();
  }

  private CompletableFuture<Route> startAndPrefer() {
    startSource();
    return prefer(AAC);
  }

  private CompletableFuture<Route> prefer(CodecPreference preference) {
    CompletableFuture<Route> done = output().prefer(peer.address(), preference);
    stack.settle();
    return done;
  }

  private void answer(String command, String accept) {
    peer.expect(command);
    if (swapping) {
      swap();
    }
    peer.accept(accept);
  }

  private void beSurveyed() {
    answerSurvey("1608 1c08");
  }

  private void answerSurvey(String endpoints) {
    answer("01", "01" + endpoints);
    answer("0c 14", "0c" + OFFER);
    answer("0c 1c", "0c 0100 0703000239");
  }

  private void beSuspended() {
    advance(160);
    answer("09 14", "09");
  }

  private void beEnded(String signal) {
    answer(signal + "14", signal);
    if (swapping) {
      swap();
    }
    assertThat(source.isConnected(peer.address())).isTrue();
    advance(200);
    answerSurvey("1408 1c08");
  }

  private void beConfigured(String command, String seid) {
    answer(command, "03");
    peer.beOpened(seid);
  }

  private void beReopened(String command, String seid) {
    beEnded("08");
    beConfigured(command, seid);
  }

  private List<String> codecEvents() {
    return stack.events("codec").stream()
        .map(event -> event.details().get("codec") + " " + event.details().get("rate"))
        .toList();
  }
}

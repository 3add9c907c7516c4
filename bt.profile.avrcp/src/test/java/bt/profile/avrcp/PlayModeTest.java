package bt.profile.avrcp;

import static bt.profile.avrcp.Browser.player;
import static bt.profile.avrcp.Remote.ACCEPTED;
import static bt.profile.avrcp.Remote.CHANGED;
import static bt.profile.avrcp.Remote.CONTROL;
import static bt.profile.avrcp.Remote.INTERIM;
import static bt.profile.avrcp.Remote.REJECTED;
import static bt.profile.avrcp.Remote.STABLE;
import static bt.profile.avrcp.Remote.STATUS;
import static bt.profile.avrcp.Remote.pdu;
import static org.assertj.core.api.Assertions.assertThat;

import bt.api.Address;
import bt.api.BluetoothException.Reason;
import bt.api.media.NowPlaying;
import bt.api.media.PlayMode;
import bt.api.media.Playback;
import bt.api.media.RemotePlayer;
import bt.profile.avrcp.controller.AvrcpControllerProfile;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Repeat and shuffle, in both roles. */
class PlayModeTest extends Bench {
  private static final PlayMode ALL_SHUFFLED = new PlayMode(PlayMode.Repeat.ALL, true);

  private final List<PlayMode> heard = new ArrayList<>();
  private Remote device;

  @ParameterizedTest(name = "{0}")
  @CsvSource({
    "the settings,           1, 11, '',             c, 02 02 03",
    "repeat's values,        1, 12, 02,             c, 03 01 02 03",
    "shuffle's values,       1, 12, 03,             c, 02 01 02",
    "an equaliser's values,  1, 12, 01,             a, 01",
    "those that we have,     1, 13, 03 01 03 02,    c, 02 03 01 02 01",
    "only what we lack,      1, 13, 01 04,          a, 01",
    "none,                   1, 13, 00,             a, 01",
    "values that we lack,    0, 14, 02 03 03 02 04, a, 01",
    "a setting that we lack, 0, 14, 01 01 02,       a, 01",
    "half a pair,            0, 14, 01 02,          a, 02"
  })
  void theTargetAnswers(
      String what, int type, String id, String parameters, String code, String answer) {
    startPlayer();
    int pdu = Integer.parseInt(id, 16);
    assertThat(device.ask(1, type, pdu, parameters))
        .as(what)
        .isEqualTo(pdu(1, Integer.parseInt(code, 16), pdu, answer));
    assertThat(player.mode()).contains(PlayMode.IN_ORDER);
  }

  @Test
  void aValueThatWeLackIsSkippedBesideOneThatWeHave() {
    startPlayer();
    assertThat(device.ask(2, CONTROL, 0x14, "02 0204 0302")).isEqualTo(pdu(2, ACCEPTED, 0x14, ""));
    assertThat(player.mode()).contains(new PlayMode(PlayMode.Repeat.OFF, true));
  }

  @Test
  void aCarSetsOneSettingAtATimeAndIsNotified() {
    startPlayer();
    assertThat(device.register(1, 8)).isEqualTo(pdu(1, INTERIM, 0x31, "08 02 0201 0301"));
    assertThat(device.ask(2, CONTROL, 0x14, "01 02 03")).isEqualTo(pdu(2, ACCEPTED, 0x14, ""));
    assertThat(device.response()).isEqualTo(pdu(1, CHANGED, 0x31, "08 02 0203 0301"));
    device.ask(3, CONTROL, 0x14, "01 03 02");
    assertThat(player.mode()).contains(ALL_SHUFFLED);

    device.register(1, 8);
    assertThat(device.response()).isEqualTo(pdu(1, CHANGED, 0x31, "08 02 0203 0302"));
  }

  @Test
  void aPlayerWithoutModesHasThemOffForGood() {
    startTarget();
    stack.addService(NowPlaying.class, player);
    device = open();
    assertThat(device.ask(1, STATUS, 0x11, "")).isEqualTo(pdu(1, STABLE, 0x11, "02 02 03"));
    assertThat(device.ask(2, CONTROL, 0x14, "01 02 02")).isEqualTo(pdu(2, REJECTED, 0x14, "01"));
    assertThat(player.mode()).isEmpty();
  }

  @Test
  void theControllerFollowsTheModeAcrossAnUpdateAndMergesAPartialNotification() {
    startCar();
    device.offer("08");
    int label = device.acceptRegistration("08 03 0102 0204 0301");
    stack.swap(new AvrcpControllerProfile());
    device.send(pdu(label, CHANGED, 0x31, "08 01 0302"));
    device.acceptRegistration("08 02 0204 0302");
    assertThat(heard).containsExactly(new PlayMode(PlayMode.Repeat.ALL, false), ALL_SHUFFLED);
  }

  @Test
  void theControllerReadsOnlyTheSettingsThatTheDeviceHas() {
    CompletableFuture<PlayMode> mode = startQuietCar().mode(ADDRESS);
    answer(0x11, "", "02 01 02");
    answer(0x13, "01 02", "01 0202");
    assertThat(done(mode)).isEqualTo(new PlayMode(PlayMode.Repeat.ONE, false));
  }

  @Test
  void theControllerSetsOnlyWhatDiffers() {
    CompletableFuture<Void> set = startQuietCar().setMode(ADDRESS, ALL_SHUFFLED);
    answer(0x11, "", "02 02 03");
    answer(0x13, "02 02 03", "02 0203 0301");
    answer(0x12, "03", "02 01 02");
    device.send(pdu(device.expect(CONTROL, 0x14, "01 0302"), ACCEPTED, 0x14, ""));
    assertThat(set).isCompleted();
  }

  @Test
  void theControllerSetsNothingUnlessTheDeviceHasAllOfTheMode() {
    RemotePlayer remote = startQuietCar();
    String cannot = "cannot set the play mode of 00:11:22:33:44:55: its player ";
    CompletableFuture<Void> set = remote.setMode(ADDRESS, ALL_SHUFFLED);
    answer(0x11, "", "00");
    assertFails(set, Reason.UNSUPPORTED, cannot + "can neither repeat nor shuffle");

    for (String values : List.of("02 01 02", "02 01 03")) {
      set = remote.setMode(ADDRESS, ALL_SHUFFLED);
      answer(0x11, "", "01 02");
      answer(0x13, "01 02", "01 0201");
      answer(0x12, "02", values);
      assertFails(
          set,
          Reason.UNSUPPORTED,
          cannot + (values.endsWith("02") ? "cannot repeat in that way" : "cannot shuffle"));
    }
    assertThat(device.hasCommand()).isFalse();
  }

  private void answer(int id, String parameters, String answer) {
    device.send(pdu(device.expect(STATUS, id, parameters), STABLE, id, answer));
  }

  private void startPlayer() {
    startTarget();
    stack.addService(NowPlaying.class, player);
    stack.run(() -> player.setMode(PlayMode.IN_ORDER));
    device = open();
  }

  private RemotePlayer startQuietCar() {
    startCar();
    device.offer("0d");
    return stack.service(RemotePlayer.class).orElseThrow();
  }

  private void startCar() {
    startController();
    stack.addService(
        RemotePlayer.Listener.class,
        new RemotePlayer.Listener() {
          @Override
          public void playbackChanged(Address device, Playback playback) {}

          @Override
          public void modeChanged(Address device, PlayMode mode) {
            heard.add(mode);
          }
        });
    device = open();
  }
}

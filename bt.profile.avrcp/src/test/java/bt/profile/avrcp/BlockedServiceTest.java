package bt.profile.avrcp;

import static bt.profile.avrcp.Remote.ACCEPTED;
import static bt.profile.avrcp.Remote.CHANGED;
import static bt.profile.avrcp.Remote.CONTROL;
import static bt.profile.avrcp.Remote.INTERIM;
import static bt.profile.avrcp.Remote.REJECTED;
import static bt.profile.avrcp.Remote.SOME_TRACK;
import static bt.profile.avrcp.Remote.STABLE;
import static bt.profile.avrcp.Remote.STATUS;
import static bt.profile.avrcp.Remote.pdu;
import static org.assertj.core.api.Assertions.assertThat;

import bt.api.Registration;
import bt.api.media.MediaSessions;
import bt.api.media.NowPlaying;
import bt.api.media.RemotePlayer;
import bt.api.media.Track;
import bt.profile.avrcp.controller.AvrcpControllerProfile;
import bt.profile.avrcp.target.AvrcpTargetProfile;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Another bundle's service blocks, with both roles running. */
class BlockedServiceTest extends Bench {
  private Remote car;

  @BeforeEach
  void start() {
    startTarget();
    startController();
    stack.addService(NowPlaying.class, player);
    player.play(SONG);
    car = open();
  }

  @Test
  void theCarIsAnsweredFromWhatAPlayerLastSaid() {
    stack.block(player);
    car.send(pdu(1, STATUS, 0x30, ""));
    assertThat(car.title()).isEqualTo("Harbour");
    assertThat(car.ask(2, CONTROL, 0x50, "21")).isEqualTo(pdu(2, ACCEPTED, 0x50, "21"));
    advanceMillis(500);
    assertThat(car.response()).isEqualTo(pdu(1, STABLE, 0x30, "00030d40 000001f4 01"));

    advanceMillis(500);
    assertThat(car.ask(3, STATUS, 0x30, ""))
        .isEqualTo(pdu(3, STABLE, 0x30, "00030d40 000003e8 01"));
    assertThat(car.register(4, 5)).isEqualTo(pdu(4, INTERIM, 0x31, "05 000003e8"));
  }

  @Test
  void aPlayerThatReturnsGetsItsKeysAndIsReadAgainEvenAfterAnUpdate() {
    car.register(1, 2);
    car.response();
    car.register(1, 2);
    Registration block = stack.block(player);
    player.play(Track.titled("next"));
    assertThat(car.exchange("20 110e 00487c 4600")).startsWith("22110e09");
    stack.beginSwap(new AvrcpTargetProfile(), new AvrcpControllerProfile()).parkAnyway().finish();
    advanceMillis(1500);
    assertThat(car.title()).isEqualTo("Harbour");

    block.close();
    assertThat(player.keys).containsExactly("+PAUSE");
    advanceMillis(1000);
    assertThat(car.response()).isEqualTo(pdu(1, CHANGED, 0x31, SOME_TRACK));
    assertThat(car.title()).isEqualTo("next");
  }

  @Test
  void theSessionManagersLastListStandsAndNoChoiceIsCalledASuccess() {
    FakeSessions sessions = new FakeSessions(stack);
    stack.addService(MediaSessions.class, sessions);
    sessions.start(7, "Radio");
    sessions.start(8, "Tapes");
    stack.block(sessions);
    car.send(pdu(1, CONTROL, 0x60, "0001"));
    advanceMillis(500);
    assertThat(car.response()).isEqualTo(pdu(1, REJECTED, 0x60, "03"));

    advanceMillis(500);
    player.play(Track.titled("next"));
    assertThat(car.title()).isEqualTo("next");
    assertThat(browse().ask(0x71, "00 00000000 00000009 00"))
        .isEqualTo(Browser.page(0, Browser.player(1, 2, "Radio"), Browser.player(2, 2, "Tapes")));
  }

  @Test
  void otherListenersStillHear() {
    List<String> heard = new ArrayList<>();
    RemotePlayer.Listener slow = (device, playback) -> heard.add("slow");
    stack.addService(RemotePlayer.Listener.class, slow);
    stack.addService(RemotePlayer.Listener.class, (device, playback) -> heard.add("quick"));
    Registration block = stack.block(slow);
    stack.service(RemotePlayer.class).orElseThrow().playback(ADDRESS);
    car.offer("0d");
    car.send(pdu(Character.digit(car.command().charAt(0), 16), STABLE, 0x20, "00"));
    car.acceptRegistration("0d 20");
    car.send(pdu(car.expect(STATUS, 0x30, ""), STABLE, 0x30, "00030d40 000003e8 01"));
    assertThat(heard).containsExactly("quick");
    block.close();
    assertThat(heard).containsExactly("quick", "slow");
  }
}

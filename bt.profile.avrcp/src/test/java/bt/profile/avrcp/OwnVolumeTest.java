package bt.profile.avrcp;

import static bt.profile.avrcp.Remote.ACCEPTED;
import static bt.profile.avrcp.Remote.CHANGED;
import static bt.profile.avrcp.Remote.CONTROL;
import static bt.profile.avrcp.Remote.INTERIM;
import static bt.profile.avrcp.Remote.REJECTED;
import static bt.profile.avrcp.Remote.STABLE;
import static bt.profile.avrcp.Remote.STATUS;
import static bt.profile.avrcp.Remote.hex;
import static bt.profile.avrcp.Remote.pdu;
import static org.assertj.core.api.Assertions.assertThat;

import bt.api.Address;
import bt.api.Registration;
import bt.api.Watchers;
import bt.api.adapter.Event;
import bt.api.media.VolumeControl;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The controller profile serves absolute volume. */
class OwnVolumeTest extends Bench {
  /** Has only even volumes. */
  private static final class Amplifier implements VolumeControl {
    private final Watchers watchers = new Watchers();
    private int volume = 0x20;
    private boolean broken;

    @Override
    public int volume() {
      return volume;
    }

    @Override
    public void setVolume(int wanted) {
      if (broken) {
        throw new IllegalStateException("the amplifier is broken");
      }
      volume = wanted & ~1;
      watchers.changed();
    }

    @Override
    public Registration watch(Runnable watcher) {
      return watchers.watch(watcher);
    }
  }

  private static final String ONLY_1_3_EVENTS = pdu(1, STABLE, 0x10, "03 04 01 02 05 08");
  private static final String WITHOUT_VOLUME =
      pdu(1, STABLE, 0x10, "03 08 01 02 05 08 09 0a 0b 0c");
  private static final String WITH_VOLUME =
      pdu(1, STABLE, 0x10, "03 09 01 02 05 08 09 0a 0b 0c 0d");

  private final Amplifier amplifier = new Amplifier();
  private Registration published;

  @BeforeEach
  void start() {
    startController();
    startTarget();
    published = stack.addService(VolumeControl.class, amplifier);
  }

  @Test
  void answersWithTheVolumeThatWasReallySetAndSendsNoEcho() {
    Remote phone = open();
    assertThat(phone.register(1, 0x0D)).isEqualTo(pdu(1, INTERIM, 0x31, "0d 20"));
    assertThat(phone.ask(2, CONTROL, 0x50, "c1")).isEqualTo(pdu(2, ACCEPTED, 0x50, "40"));
    assertThat(amplifier.volume()).isEqualTo(0x40);
    assertThat(phone.hasResponse()).isFalse();
    assertThat(stack.events()).containsExactly(Event.of("volume", ADDRESS).with("volume", 0x40));
  }

  @Test
  void aVolumeThatChangesBeforeThePeerRegistersAgainIsSentThen() {
    Remote phone = open();
    phone.register(1, 0x0D);
    amplifier.setVolume(0x30);
    assertThat(phone.response()).isEqualTo(pdu(1, CHANGED, 0x31, "0d 30"));
    amplifier.setVolume(0x32);
    assertThat(phone.hasResponse()).isFalse();
    assertThat(phone.register(2, 0x0D)).isEqualTo(pdu(2, INTERIM, 0x31, "0d 32"));
    assertThat(phone.response()).isEqualTo(pdu(2, CHANGED, 0x31, "0d 32"));
  }

  @Test
  void withoutAServiceKeepsAValueAndTellsOtherDevices() {
    published.close();
    Remote phone = open();
    Remote other = new Remote(stack.peer(Address.parse("00:11:22:33:44:66")).open(PSM));
    other.register(1, 0x0D);
    assertThat(phone.ask(2, CONTROL, 0x50, "11")).isEqualTo(pdu(2, ACCEPTED, 0x50, "11"));
    assertThat(other.response()).isEqualTo(pdu(1, CHANGED, 0x31, "0d 11"));
  }

  @Test
  void volumeKeysStepWithinTheRange() {
    Remote phone = open();
    phone.register(1, 0x0D);
    assertThat(phone.exchange("20 110e 00487c 4100")).isEqualTo(hex("22 110e 09487c 4100"));
    assertThat(phone.response()).isEqualTo(pdu(1, CHANGED, 0x31, "0d 28"));
    phone.send("30 110e 00487c c100");
    assertThat(amplifier.volume()).isEqualTo(0x28);
    for (int i = 0; i < 10; i++) {
      phone.send("40 110e 00487c 4200");
    }
    assertThat(amplifier.volume()).isZero();
  }

  @Test
  void aServiceThatThrowsLeavesTheVolumeAsItIs() {
    amplifier.broken = true;
    assertThat(open().ask(1, CONTROL, 0x50, "10")).isEqualTo(pdu(1, ACCEPTED, 0x50, "20"));
  }

  @Test
  void aServiceThatBlocksLeavesTheVolumeAsItIsAndTheOtherRoleAtWork() {
    Remote phone = open();
    phone.register(1, 0x0D);
    Registration block = stack.block(amplifier);
    phone.send(pdu(2, CONTROL, 0x50, "10"));
    assertThat(phone.ask(3, STATUS, 0x30, "")).startsWith("32110e0c");
    advanceMillis(500);
    assertThat(phone.response()).isEqualTo(pdu(2, ACCEPTED, 0x50, "20"));
    block.close();
    assertThat(phone.response()).isEqualTo(pdu(1, CHANGED, 0x31, "0d 10"));
  }

  @Test
  void offersOnlyThe13EventsToA13PeerEvenIfItAsksBeforeItsRecordsAreRead() {
    givePeerVersion(0x0103);
    peer.holdSearches();
    Remote car = open();
    car.send(pdu(1, STATUS, 0x10, "03"));
    peer.answerSearches();
    assertThat(car.response()).isEqualTo(ONLY_1_3_EVENTS);
    assertThat(car.register(2, 0x0D)).isEqualTo(pdu(2, REJECTED, 0x31, "01"));
  }

  @Test
  void theNewestOfAPeersVersionsCounts() {
    givePeerVersion(0x0103);
    givePeerVersion(0x0106);
    assertThat(open().ask(1, STATUS, 0x10, "03")).isEqualTo(WITH_VOLUME);
  }

  @Test
  void answersInTimeWhenThePeersRecordsDoNotCome() {
    peer.holdSearches();
    Remote car = open();
    car.send(pdu(1, STATUS, 0x10, "03"));
    advanceMillis(999);
    assertThat(car.response()).isEqualTo(WITH_VOLUME);
  }

  @ParameterizedTest
  @ValueSource(strings = {"no-absolute-volume", "avrcp-1.3"})
  void aQuirkWithholdsAbsoluteVolume(String quirk) {
    givePeerVersion(0x0106);
    peer.withQuirk(quirk);
    Remote phone = open();
    assertThat(phone.ask(1, STATUS, 0x10, "03"))
        .isEqualTo(quirk.equals("avrcp-1.3") ? ONLY_1_3_EVENTS : WITHOUT_VOLUME);
    assertThat(phone.ask(2, CONTROL, 0x50, "10")).isEqualTo(pdu(2, REJECTED, 0x50, "00"));
  }

  @Test
  void aSpeakerThatPlaysOurAudioIsNotToldAMadeUpVolume() {
    connectProfiles("a2dp-source");
    Remote speaker = open();
    assertThat(speaker.ask(1, STATUS, 0x10, "03")).isEqualTo(WITH_VOLUME);
    published.close();
    assertThat(speaker.ask(1, STATUS, 0x10, "03")).isEqualTo(WITHOUT_VOLUME);
  }
}

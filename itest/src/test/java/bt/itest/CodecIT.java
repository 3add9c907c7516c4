package bt.itest;

import static bt.api.audio.CodecPreference.NONE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import bt.api.adapter.Event;
import bt.api.audio.AudioCodec;
import bt.api.audio.AudioOutput;
import bt.api.audio.AudioOutput.Route;
import bt.api.audio.CodecPreference;
import bt.api.media.Track;
import bt.itest.harness.Node;
import bt.itest.harness.Song;
import bt.testkit.Await;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.osgi.framework.Bundle;

/** The example codec beside SBC, between two whole stacks. */
class CodecIT extends PhoneAndCar {
  private Bundle adpcm;

  @BeforeEach
  void install() throws Exception {
    adpcm = rig.installExample("adpcm");
  }

  @Test
  void itIsChosenWhenBothHaveItAndSwitchedLive() {
    Await.result(phone.adapter().connect(car.address()));
    Song.play(phone, Track.titled("Tone"), Duration.ZERO);
    awaitSoundIn("adpcm 44100 2");
    prefer(NONE.withSampleRate(48_000).withChannels(1));
    awaitSoundIn("adpcm 48000 1");
    prefer(NONE.withCodec("sbc"));
    awaitSoundIn("sbc 44100 2");
    prefer(NONE);
    awaitSoundIn("adpcm 44100 2");
    phone.set("a2dp.codecs=sbc,adpcm");
    awaitSoundIn("sbc 44100 2");

    assertThat(codecsOf(phone)).hasSize(5).isEqualTo(codecsOf(car));
    assertThat(phone.heard().events("active-device")).hasSize(1);
    assertThat(phone.heard().events("stream"))
        .noneMatch(event -> event.details().containsValue("closed"));
  }

  @Test
  void sbcIsChosenWhenOneLacksItOrLeavesItOut() throws Exception {
    car.set("a2dp.codecs=sbc");
    assertThat(connect().codec()).isEqualTo("sbc");
    phone.disconnectFrom(car);

    AudioCodec codec = rig.service(AudioCodec.class, "(component.name=*Adpcm*)");
    adpcm.stop();
    car.set("a2dp.codecs=*");
    phone.set("a2dp.codecs=adpcm");
    phone.publish(AudioCodec.class, codec);
    assertThat(connect().codec()).isEqualTo("sbc");
    assertThatThrownBy(() -> prefer(NONE.withCodec("adpcm")))
        .hasMessageContaining("cannot take adpcm; the codecs that it shares with us: sbc");
  }

  @Test
  void aPreferenceOutlastsARestart() {
    connect();
    CodecPreference preference = NONE.withCodec("sbc").withSampleRate(32_000);
    prefer(preference);
    phone.disconnectFrom(car);
    phone.restart();

    Route route = connect();
    assertThat(route.preference()).isEqualTo(preference);
    assertThat(route.codec()).isEqualTo("sbc");
    assertThat(route.format().sampleRate()).isEqualTo(32_000);
  }

  private Route connect() {
    Await.result(phone.adapter().connect(car.address()));
    return phone.service(AudioOutput.class).active().orElseThrow();
  }

  private void prefer(CodecPreference preference) {
    Await.result(phone.service(AudioOutput.class).prefer(car.address(), preference));
  }

  private void awaitSoundIn(String codec) {
    for (Node end : List.of(phone, car)) {
      Await.until(
          "the codec is " + codec,
          () -> codecsOf(end).stream().reduce((older, newer) -> newer).equals(Optional.of(codec)));
    }
    unit.awaitSound();
  }

  private static List<String> codecsOf(Node node) {
    return node.heard().events("codec").stream()
        .map(Event::details)
        .map(each -> each.get("codec") + " " + each.get("rate") + " " + each.get("channels"))
        .toList();
  }
}

package bt.profile.a2dp;

import static org.assertj.core.api.Assertions.assertThat;

import bt.api.Address;
import bt.api.Uuids;
import bt.api.sdp.DataElement;
import bt.api.sdp.ServiceRecord;
import bt.testkit.FakeChannel;
import bt.testkit.FakePeer;
import bt.testkit.FakeStack;
import bt.testkit.Hex;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * A device whose every signal a test spells out, as AVDTP 1.3, chapter 8, lays it out. Its sink is
 * endpoint 5 (octet 14) and its source endpoint 6 (18); ours are 2 (08) and 1 (04).
 */
final class ScriptedPeer {
  static final int PSM = 0x19;

  /** Media transport, the fake codec with all its modes, and delay reporting. */
  static final String OFFER = "0100 0703 0000 39 0800";

  /** The same at 44.1 kHz in stereo. */
  static final String CD = "0100 0703 0000 21 0800";

  final FakePeer device;
  FakeChannel signalling;
  FakeChannel media;
  private int label;

  ScriptedPeer(FakeStack stack, String address, int version) {
    device = stack.peer(Address.parse(address));
    device.withRecord(
        ServiceRecord.of("Audio", Uuids.of(0x110B), Uuids.of(0x110A))
            .withL2cap(
                PSM, DataElement.sequence(DataElement.uuid(0x19), DataElement.u16(version))));
  }

  static String hex(String spaced) {
    return Hex.of(Hex.bytes(spaced));
  }

  Address address() {
    return device.address();
  }

  /** Checks our next command, given without its first octet, which must be a single command's. */
  ScriptedPeer expect(String command) {
    byte[] packet = signalling.take();
    assertThat(packet[0] & 0x0F).as("the header of %s", Hex.of(packet)).isZero();
    assertThat(Hex.of(packet).substring(2)).isEqualTo(hex(command));
    label = packet[0] & 0xF0;
    return this;
  }

  /** Accepts the command that was expected last; the answer starts with its signal. */
  void accept(String answer) {
    signalling.receive(String.format("%02x", label | 2) + answer);
  }

  void reject(String answer) {
    signalling.receive(String.format("%02x", label | 3) + answer);
  }

  /** Sends a whole packet and checks our whole answer. */
  void ask(String command, String answer) {
    signalling.receive(command);
    assertThat(signalling.takeHex()).as("the answer to %s", command).isEqualTo(hex(answer));
  }

  void expectSilence() {
    assertThat(signalling.takeAll().stream().map(Hex::of)).isEmpty();
  }

  void openSignalling() {
    signalling = device.open(PSM);
  }

  void acceptSignalling() {
    signalling = device.takeConnect().accept();
  }

  /** Plays a sink up to our Set Configuration, which is left unanswered. */
  void beDiscoveredAsSink() {
    expect("01").accept("01 1408");
    expect("0c 14").accept("0c" + OFFER);
    expect("03 14 04" + CD);
  }

  void beOpened(String seid) {
    expect("06" + seid).accept("06");
    media = device.takeConnect().accept(1021);
  }

  /** As a sink, configures and opens our source. */
  void openOurSource(String configuration) {
    ask("10 03 04 14" + configuration, "12 03");
    ask("20 06 04", "22 06");
    media = device.open(PSM, 1021);
  }

  /** As a source, configures and opens our sink, and takes its delay report. */
  void openOurSink(String delay) {
    ask("10 03 08 18" + CD, "12 03");
    expect("0d 18" + delay).accept("0d");
    ask("20 06 08", "22 06");
    media = device.open(PSM);
  }

  /** The first channel of the stereo audio that has arrived since the last call. */
  List<Short> takeAudio() {
    List<Short> audio = new ArrayList<>();
    for (byte[] packet : media.takeAll()) {
      short[] samples = FakeCodec.samplesOf(Arrays.copyOfRange(packet, 12, packet.length));
      for (int i = 0; i < samples.length; i += 2) {
        assertThat(samples[i + 1]).isEqualTo(samples[i]);
        audio.add(samples[i]);
      }
    }
    return audio;
  }

  /** Like {@link #takeAudio}, without the silence at its end. */
  List<Short> takeSound() {
    List<Short> audio = takeAudio();
    while (!audio.isEmpty() && audio.get(audio.size() - 1) == 0) {
      audio.remove(audio.size() - 1);
    }
    return audio;
  }
}

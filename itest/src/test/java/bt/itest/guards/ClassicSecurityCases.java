package bt.itest.guards;

import static bt.itest.guards.MockSignals.CONFIGURATION_REQUEST;
import static bt.itest.guards.MockSignals.CONNECTION_REQUEST;
import static bt.itest.guards.MockSignals.signal;
import static bt.itest.guards.Spelling.le16;
import static bt.itest.guards.Spelling.zeros;
import static org.assertj.core.api.Assertions.assertThat;

import bt.hci.transport.HciPacket;
import bt.itest.guards.MockPeer.Generation;
import bt.testkit.Hex;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Classic pairing and encryption (Core 5.4, Vol 3, Part C, 5.2.2). */
interface ClassicSecurityCases extends Cases {
  int AUTHENTICATION_FAILURE = 0x05;
  int PAIRING_NOT_ALLOWED = 0x18;
  int SECURITY_BLOCK = 0x0003;

  @ParameterizedTest
  @ValueSource(strings = {"SECURE_CONNECTIONS", "PIN"})
  default void classicPairingIsRefusedOutsideTheWindow(String generation) {
    MockPeer peer = scene().stranger(Generation.valueOf(generation));
    peer.connectClassic();

    assertThat(peer.pair(MockPeer.COMPARES)).isEqualTo(PAIRING_NOT_ALLOWED);
  }

  @Test
  default void aClassicBondIsNotReplacedOutsideTheWindow() {
    MockPeer impostor = scene().impostorOf(bonded());
    impostor.connectClassic();

    assertThat(impostor.pair(MockPeer.COMPARES)).isEqualTo(PAIRING_NOT_ALLOWED);
  }

  /** RFCOMM, AVCTP, AVDTP, browsing and ATT. */
  @ParameterizedTest
  @ValueSource(ints = {RFCOMM, AVCTP, AVDTP, 0x001B, 0x001F})
  default void aStrangerGetsNoProfileChannel(int psm) {
    MockSignals signals = scene().stranger().connectClassic().signals;

    assertThat(signals.connect(signals.newChannel(), psm)).isEqualTo(SECURITY_BLOCK);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  default void aBondedAddressGetsNoProfileChannelWithoutItsKey(boolean guesses) {
    MockPeer impostor = scene().impostorOf(bonded());
    impostor.linkKey = guesses ? Optional.of(zeros(16)) : Optional.empty();
    MockSignals signals = impostor.connectClassic().signals;

    assertThat(signals.connect(signals.newChannel(), AVDTP)).isEqualTo(SECURITY_BLOCK);
  }

  @Test
  default void aChannelThatWaitsForEncryptionCannotBeUsed() {
    MockPeer impostor = scene().impostorOf(bonded());
    impostor.stallAuthentication();
    MockSignals signals = impostor.connectClassic().signals;
    MockChannel waiting = signals.newChannel();
    assertThat(signals.request(waiting, AVDTP)).isEqualTo(MockSignals.PENDING);
    String id = le16(waiting.remoteId);

    signals.channel.exchange(
        signal(CONFIGURATION_REQUEST, id + "0000"), "01 01 0600 0200" + id + "0000");
    waiting.send("10 01");

    signals.assertServed();
    scene().phone.settle();
    signals.assertServed();
    assertThat(waiting.hasPacket()).isFalse();
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 6})
  default void aShortClassicKeyEndsTheLink(int size) {
    MockLink link = encryptedWithKeyOf(size);

    link.signals.channel.send(signal(CONNECTION_REQUEST, le16(AVDTP) + "4000"));

    assertThat(link.awaitEnd()).isEqualTo(AUTHENTICATION_FAILURE);
    while (link.signals.channel.hasPacket()) {
      assertThat(link.signals.channel.next()).matches("03010800....4000(0100|0300)....");
    }
  }

  @Test
  default void aClassicKeyOfSevenBytesWillDo() {
    encryptedWithKeyOf(7).signals.open(AVDTP).exchange("10 01", "12 01 04 00");
  }

  @Test
  default void turningEncryptionOffEndsTheLink() {
    // With Secure Connections, the controller itself refuses.
    MockPeer peer = scene().stranger(Generation.SIMPLE_PAIRING);
    MockLink link = scene().bondClassic(peer, MockPeer.JUST_WORKS);
    link.signals.open(AVDTP);

    peer.encryptClassic(false);

    assertThat(link.awaitEnd()).isEqualTo(AUTHENTICATION_FAILURE);
  }

  @Test
  default void aClassicDebugKeyEndsTheLink() {
    MockPeer peer = scene().stranger();
    MockLink link = peer.connectClassic();
    // Link Key Notification ends with the key's type.
    alterLastByte("1817.*", 0x03);
    scene().openWindow();

    peer.pair(MockPeer.COMPARES);

    assertThat(link.awaitEnd()).isEqualTo(AUTHENTICATION_FAILURE);
  }

  private MockPeer bonded() {
    MockPeer peer = scene().stranger();
    scene().bondClassic(peer, MockPeer.JUST_WORKS);
    scene().leave(peer);
    return peer;
  }

  /** Controllers settle the size between them, so the phone's is made to report it. */
  private MockLink encryptedWithKeyOf(int size) {
    MockPeer peer = bonded();
    // Command Complete for Read Encryption Key Size.
    alterLastByte("0e07..081400.*", size);
    MockLink link = peer.connectClassic();
    assertThat(peer.authenticate()).isZero();
    assertThat(peer.encryptClassic(true)).isZero();
    return link;
  }

  private void alterLastByte(String event, int value) {
    scene()
        .phone
        .tap()
        .alter(
            packet -> {
              if (packet.type() != HciPacket.Type.EVENT || !Hex.of(packet.bytes()).matches(event)) {
                return packet;
              }
              byte[] altered = packet.bytes().clone();
              altered[altered.length - 1] = (byte) value;
              return new HciPacket(packet.type(), altered);
            });
  }
}

package bt.core.smp;

import static bt.core.bench.Bench.hex;
import static org.assertj.core.api.Assertions.assertThat;

import bt.api.Bearer;
import bt.core.bench.Bench;
import bt.core.device.LeBond;
import bt.core.device.LinkKey;
import bt.core.device.RemoteDevice;
import bt.testkit.Hex;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** One pairing, and a bond on both bearers. */
class CrossTransportTest {
  private static final int SMP = 7;
  private static final int SIGNALLING = 1;
  private static final String IDENTITY = "0900" + Rig.LOCAL_HEX;

  /** The sample of Appendix D, and the LTK that it gives with CT2 and without. */
  private static final byte[] LINK_KEY = ToolboxTest.printed("05040302010009080706050403020100");

  private static final String WITH_H7 = "e85e09eb5eccb3e269418a133211bc79";
  private static final String WITH_H6 = "a813fb72f1a3dfa18a2c9a43f10d0a30";

  private Rig rig;
  private Bench bench;

  @BeforeEach
  void start(@TempDir Path home) {
    rig = new Rig(home);
    bench = rig.bench;
  }

  @ParameterizedTest
  @CsvSource({"true, 29, true", "true, 09, false", "false, 29, true", "false, 09, false"})
  void anLePairingLeavesALinkKey(boolean central, String requirements, boolean ct2) {
    rig.connect(central);
    Peer peer =
        new Peer(rig)
            .invited("03 00" + requirements + "10 0b 0b")
            .justWorks()
            .encrypt()
            .sendIdentity();

    LinkKey derived = rig.onDisk().flatMap(RemoteDevice::linkKey).orElseThrow();
    assertThat(derived.value()).isEqualTo(Toolbox.linkKeyFrom(peer.key, ct2));
    assertThat(derived.type()).isEqualTo(7);
  }

  @ParameterizedTest
  @ValueSource(strings = {"03 00 29 10 0b 03", "03 00 29 10 03 0b", "03 00 29 0f 0b 0b"})
  void notUnlessBothAgreeAndTheKeyIsWhole(String features) {
    rig.connect(true);
    Peer peer = new Peer(rig).invited(features).justWorks().encrypt().sendIdentity();
    assertThat(peer.bonded).isCompleted();
    assertThat(bench.peer().linkKey()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"true, 5, true", "false, 5, true", "true, 7, false", "false, 7, false"})
  void aLinkKeyStaysIfItIsStrongerOrTheWindowIsClosed(boolean central, int type, boolean window) {
    bench.peer().bond(new LinkKey(LINK_KEY, type));
    if (window) {
      rig.openWindow();
    }
    rig.connect(central);
    Peer peer = new Peer(rig).invited("03 00 29 10 0b 0b").justWorks().encrypt().sendIdentity();

    assertThat(Hex.of(central ? peer.request : peer.response)).endsWith("0303");
    assertThat(peer.bonded).isCompleted();
    assertThat(bench.peer().linkKey().orElseThrow().value()).isEqualTo(LINK_KEY);
  }

  @ParameterizedTest
  @CsvSource({"20, " + WITH_H7, "00, " + WITH_H6})
  void aClassicCentralDerivesAnLeBond(String requirements, String expected) {
    pairClassic(true, 8);
    tellFixedChannels("82");
    assertThat(bench.frames(SMP)).containsExactly(hex("01 00 00 20 10 03 03"));
    bench.frame(SMP, "02 00 00" + requirements + "10 03 03");
    sendIdentity(Bench.PEER_HEX);

    assertThat(bench.frames(SMP)).containsExactly("08" + Rig.OWN_IRK, IDENTITY);
    assertDerived(expected, true);
  }

  @Test
  void aClassicPeripheralAnswersARequestThatOvertakesTheEncryptionChange() {
    makeKey(false, 7);
    bench.frame(SMP, "01 00 00 20 10 07 07");
    bench.chip.event(0x08, "00" + Bench.HANDLE_HEX + "02");
    bench.clock.advance(Exchange.OVERTAKING);
    assertThat(bench.frames(SMP))
        .containsExactly(hex("02 00 00 20 10 03 03"), "08" + Rig.OWN_IRK, IDENTITY);
    sendIdentity(Bench.PEER_HEX);
    assertDerived(WITH_H7, false);
  }

  @Test
  void aForgottenDeviceIsStillKnownToHaveClassic() {
    bench.peer().bond(new LinkKey(LINK_KEY, 7));
    bench.peer().setLeAddressType(false);

    bench.peer().forget();

    assertThat(bench.peer().snapshot().bearers()).containsExactly(Bearer.CLASSIC, Bearer.LE);
  }

  @Test
  void aDeviceWithoutTheChannelIsNotAsked() {
    pairClassic(true, 7);
    tellFixedChannels("02");
    assertThat(bench.frames(SMP)).isEmpty();
  }

  @Test
  void aKeyFromBeforeSecureConnectionsGivesNothing() {
    pairClassic(false, 5);
    assertRequestRefused();
  }

  @Test
  void aLinkThatIsNotEncryptedGivesNothing() {
    makeKey(false, 8);
    assertRequestRefused();
  }

  @Test
  void aLinkThatIsEncryptedWithE0GivesNothing() {
    makeKey(false, 8);
    bench.event(0x08, "00" + Bench.HANDLE_HEX + "01");
    assertRequestRefused();
  }

  @Test
  void leaveToPairOnLeIsNoneOnClassic() {
    bench.controller.policy().inviting(Bench.PEER, Bearer.LE, CompletableFuture::new);
    bench.acceptLink();
    bench.event(0x31, Bench.PEER_HEX);
    assertThat(bench.commands(0x0434)).containsExactly(Bench.PEER_HEX + "18");
  }

  @Test
  void aStrongerLeBondStays() {
    bench.peer().bond(Rig.bond(true));
    pairClassic(false, 7);
    assertRequestRefused();
  }

  @Test
  void anOldBondGivesNothingWhileTheWindowIsClosed() {
    bench.peer().bond(new LinkKey(LINK_KEY, 8));
    bench.acceptLink();
    bench.event(0x08, "00" + Bench.HANDLE_HEX + "02");
    assertRequestRefused();
  }

  @Test
  void theIdentityMustBeTheClassicAddress() {
    pairClassic(false, 7);
    bench.frame(SMP, "01 00 00 20 10 03 03");
    sendIdentity("010203040506");
    assertThat(bench.frames(SMP)).endsWith("050f");
    assertThat(bench.controller.devices().all()).allMatch(device -> device.leBond().isEmpty());
  }

  private void makeKey(boolean central, int type) {
    rig.openWindow();
    bench.links.openClassic(Bench.PEER, Bench.HANDLE, central);
    bench.event(0x18, Bench.PEER_HEX + Hex.of(LINK_KEY) + "0" + type);
    bench.controller.policy().openWindow(Duration.ZERO);
  }

  private void pairClassic(boolean central, int keyType) {
    makeKey(central, keyType);
    bench.event(0x08, "00" + Bench.HANDLE_HEX + "02");
  }

  private void tellFixedChannels(String firstByte) {
    String id = bench.frames(SIGNALLING).get(0).substring(2, 4);
    bench.frame(SIGNALLING, "0b" + id + "0c00 0300 0000" + firstByte + "00".repeat(7));
  }

  private void sendIdentity(String address) {
    bench.frame(SMP, "08" + Peer.IRK);
    bench.frame(SMP, "09 00" + address);
  }

  private void assertRequestRefused() {
    bench.frame(SMP, "01 00 00 20 10 03 03");
    bench.advance(Exchange.OVERTAKING);
    assertThat(bench.frames(SMP)).containsExactly("050e");
  }

  private void assertDerived(String key, boolean authenticated) {
    LeBond bond = rig.onDisk().flatMap(RemoteDevice::leBond).orElseThrow();
    assertThat(bond.asCentral().orElseThrow().value()).isEqualTo(ToolboxTest.printed(key));
    assertThat(bond.asPeripheral().orElseThrow().value()).isEqualTo(ToolboxTest.printed(key));
    assertThat(bond.authenticated()).isEqualTo(authenticated);
    assertThat(bond.identityKey()).hasValue(Hex.bytes(Peer.IRK));
  }
}

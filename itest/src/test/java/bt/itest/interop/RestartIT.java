package bt.itest.interop;

import static org.assertj.core.api.Assertions.assertThat;

import bt.itest.interop.harness.Air;
import bt.itest.interop.harness.Bench;
import bt.itest.interop.harness.Capture;
import bt.itest.interop.harness.Home;
import bt.itest.interop.harness.Job;
import bt.itest.interop.harness.Linux;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A bond with Linux outlives our process, and so does its policy. */
@Tag("interop")
class RestartIT {
  /** PIN Code Request, Link Key Notification and IO Capability Request. */
  private static final String PAIRING = "bthci_evt.code in {0x16, 0x18, 0x31}";

  private static final String LINK_KEY_NOTIFICATION = "bthci_evt.code == 0x18";
  private static final String CREATE_CONNECTION = "bthci_cmd.opcode == 0x0405";
  private static final String REJECT_CONNECTION = "bthci_cmd.opcode == 0x040a";
  private static final String LINK_KEY_REPLY = "bthci_cmd.opcode == 0x040b";
  private static final String ENCRYPTION_ON =
      "bthci_evt.code == 0x08 && bthci_evt.status == 0 && bthci_evt.encryption_enable != 0";

  @RegisterExtension final Bench bench = new Bench();

  @ParameterizedTest
  @EnumSource
  void connectsOnTheStoredKeyWithoutPairingAgain(Air air) {
    Linux linux = bench.linux(air);
    Home home = bench.home().run(linux.transport(), "snoop.keys=true");
    home.bt("pair", linux.address());
    linux.awaitInfo(home.address(), "Bonded: yes");
    List<String> keys = home.stop().fields(LINK_KEY_NOTIFICATION, "bthci_evt.link_key");
    assertThat(keys).singleElement().asString().containsPattern("[1-9a-f]");
    linux.awaitInfo(home.address(), "Connected: no");

    home.run(linux.transport(), "snoop.keys=true");
    assertThat(home.deviceIs(linux.address(), "bonded")).isTrue();
    home.bt("connect", linux.address());
    home.awaitProfile(linux.address(), "a2dp-source");
    home.bt("disconnect", linux.address());
    linux.awaitInfo(home.address(), "Connected: no");
    linux.sh("bluetoothctl connect %s", home.address());
    home.awaitProfile(linux.address(), "a2dp-sink");

    Capture capture = home.stop();
    assertThat(capture.fields(PAIRING, "frame.number", "_ws.col.Info")).isEmpty();
    assertThat(capture.fields(LINK_KEY_REPLY, "bthci_cmd.link_key")).containsOnly(keys.get(0));
    assertThat(capture.fields(ENCRYPTION_ON, "frame.number")).as("encrypted links").hasSize(2);
    capture.assertWellFormed("btavdtp");
  }

  @Test
  void reconnectsByItselfUnlessTheDeviceIsForbidden() {
    Linux linux = bench.linux(Air.RADIO);
    Home home = bench.home().run(linux.transport());
    home.bt("connect", linux.address());
    assertThat(home.stop().fields(LINK_KEY_NOTIFICATION, "bthci_evt.link_key"))
        .singleElement()
        .asString()
        .as("a key in an ordinary capture")
        .matches("[0:]+");
    linux.awaitInfo(home.address(), "Connected: no");

    home.run(linux.transport());
    home.awaitProfile(linux.address(), "a2dp-source");
    linux.awaitAudio(home.address());
    home.bt("policy", linux.address(), "forbidden");
    linux.awaitInfo(home.address(), "Connected: no");
    assertThat(home.stop().fields(CREATE_CONNECTION, "frame.number"))
        .as("our own pages")
        .isNotEmpty();

    home.run(linux.transport());
    Job ours = home.start("connect", linux.address());
    assertThat(ours.status()).isEqualTo(1);
    assertThat(ours.err().text()).contains("policy forbids it");
    Job theirs = linux.start("bluetoothctl connect %s", home.address());
    assertThat(theirs.status()).isEqualTo(1);
    assertThat(theirs.out().text()).contains("Failed to connect");
    Capture capture = home.stop();
    assertThat(capture.fields(REJECT_CONNECTION, "bthci_cmd.reason")).containsOnly("0x0f");
    assertThat(capture.fields(CREATE_CONNECTION + " || bthci_acl", "frame.number")).isEmpty();
    capture.assertWellFormed();
  }
}

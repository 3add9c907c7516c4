package bt.itest.chip;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import bt.api.Address;
import bt.api.adapter.AdapterManager;
import bt.api.adapter.AdapterState;
import bt.api.adapter.RadioTime;
import bt.itest.harness.InFelix;
import bt.itest.harness.Node;
import bt.testkit.Await;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.osgi.framework.BundleException;

/** The Broadcom driver against a chip that insists on the order, the pauses and the rates. */
class BroadcomIT extends InFelix {
  private static final String NO_PATCH = "broadcom.firmware=none";

  private UartTransport line;
  private BroadcomChip chip;

  @BeforeEach
  void plugIn() throws BundleException {
    rig.installBundle("bt.chip.broadcom");
    line = new UartTransport(rig);
    chip = line.plugIn(new BroadcomChip());
  }

  @Test
  void aColdChipIsPatchedAndAWarmOneIsFoundAtTheRateThatItKept() throws IOException {
    install(BroadcomChip.patch());
    Node node = rig.on("pi", "transport=uart:3000000");
    List<String> coldStart =
        List.of(
            "to 3000000 at 115200",
            "minidriver at 3000000",
            "launch at 3000000",
            "to 3000000 at 115200",
            "address at 3000000");
    assertThat(chip.history()).isEqualTo(coldStart);
    Address given = node.address();
    assertThat(given).isEqualTo(chip.address());
    assertThat(given.bits() >> 40 & 0b11).as("locally administered, and no group").isEqualTo(0b10);

    node.restart();
    assertThat(chip.history()).isEqualTo(coldStart);

    Await.result(node.adapter().disable());
    node.set("transport=uart:921600");
    Await.result(node.adapter().enable());
    assertThat(chip.history()).hasSize(6).endsWith("to 921600 at 3000000");

    Await.result(node.adapter().disable());
    chip = line.plugIn(new BroadcomChip());
    node.restart();
    assertThat(chip.address()).as("the address after a loss of power").isEqualTo(given);
  }

  @Test
  void aboveThreeMegabaudTheClockIsRaisedFirstEachTime() throws IOException {
    install(BroadcomChip.patch());
    Node node = rig.on("pi", "transport=uart:4000000", "broadcom.address=02:11:22:33:44:55");

    assertThat(chip.history())
        .containsExactly(
            "clock at 115200",
            "to 4000000 at 115200",
            "minidriver at 4000000",
            "launch at 4000000",
            "clock at 115200",
            "to 4000000 at 115200",
            "address at 4000000");
    assertThat(node.address()).hasToString("02:11:22:33:44:55");
  }

  @Test
  void whatIsWrongIsNamedBeforeTheChipIsTouched() throws IOException {
    Node node = rig.off("pi", "transport=uart:115200");
    install(Arrays.copyOf(BroadcomChip.patch(), 1000));
    assertStaysOff(node, "BCM4345X0.hcd is damaged: it ends inside the command at byte 774");

    node.set("broadcom.firmware=elsewhere.hcd");
    assertStaysOff(node, "elsewhere.hcd is missing");

    node.set(NO_PATCH, "broadcom.address=kitchen");
    assertStaysOff(node, "broadcom.address is 'kitchen'");

    node.set("broadcom.address=", "transport=uart:6000000");
    assertStaysOff(node, "cannot move the chip to 6000000 baud: the port does not take it");
    assertThat(chip.history()).isEmpty();
  }

  @Test
  void aPatchForAnotherChipIsNamedWithTheRefusal() throws IOException {
    byte[] other = BroadcomChip.patch();
    other[20] ^= 1;
    install(other);

    assertStaysOff(
        rig.off("pi", "transport=uart:115200"),
        "BCM4345X0.hcd: the controller refused command 0xFC4E: command disallowed (0x0C)");
  }

  @Test
  void aChipUnderAnotherDriverKeepsItsFirmwareAndItsAddress() {
    chip.burnIn(Address.parse("B8:27:EB:12:34:56"));
    Node node = rig.on("dongle", "transport=uart:0");

    assertThat(node.address()).hasToString("B8:27:EB:12:34:56");
    assertThat(chip.opcodes()).allMatch(opcode -> opcode < 0xFC00);
  }

  @Test
  void radioTimeIsReadOnlyFromAChipThatSaysItKeepsCount() {
    Node node = rig.on("pi", "transport=uart:115200", NO_PATCH);
    assertThat(Await.result(node.service(AdapterManager.class).activity()).radioTime()).isEmpty();
    assertThat(chip.opcodes()).contains(0xFD53).doesNotContain(0xFD59);

    chip.countActivity();
    assertThat(Await.result(node.service(AdapterManager.class).activity()).radioTime())
        .contains(
            new RadioTime(
                Duration.ofMillis(12), Duration.ofMillis(34), Duration.ofMillis(5600), 789));
  }

  private void install(byte[] patch) throws IOException {
    Path folder = Files.createDirectories(rig.home().resolve("firmware"));
    Files.write(folder.resolve(BroadcomChip.PATCH_NAME), patch);
  }

  private static void assertStaysOff(Node node, String cause) {
    assertThatThrownBy(() -> Await.result(node.adapter().enable())).hasMessageContaining(cause);
    node.awaitState(AdapterState.OFF);
  }
}

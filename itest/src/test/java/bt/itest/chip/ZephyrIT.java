package bt.itest.chip;

import static org.assertj.core.api.Assertions.assertThat;

import bt.api.Address;
import bt.api.io.ByteReader;
import bt.itest.harness.InFelix;
import bt.itest.harness.Node;
import bt.testkit.Await;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.osgi.framework.BundleException;

/** The driver for controllers that have a static address in place of a public one. */
class ZephyrIT extends InFelix {
  @Test
  void eachBoardHasItsOwnAddressAndOneWithoutGetsAStoredOne() throws BundleException {
    rig.installBundle("bt.chip.zephyr");
    UartTransport line = new UartTransport(rig);
    Node node = rig.off("board", "transport=uart:1000000,no-address");
    for (String own : List.of("D2:01:02:03:04:05", "F7:0A:0B:0C:0D:0E")) {
      assertThat(addressWith(Optional.of(Address.parse(own)), line, node)).hasToString(own);
      assertThat(rig.home().resolve("store/board").resolve(own.replace(':', '-'))).isDirectory();
    }

    Address made = addressWith(Optional.empty(), line, node);
    assertThat(made.bits() >> 46).as("the bits of a static address").isEqualTo(0b11);
    Address unprogrammed = Address.parse("FF:FF:FF:FF:FF:FF");
    assertThat(addressWith(Optional.of(unprogrammed), line, node)).isEqualTo(made);

    SimulatedChip emulator = new BluezEmulator();
    line.plugIn(emulator);
    Await.result(node.adapter().enable());
    assertThat(emulator.opcodes())
        .as("the commands to BlueZ's emulator")
        .contains(SimulatedChip.READ_VERSION)
        .noneMatch(opcode -> opcode >= 0xFC00);
  }

  private static Address addressWith(Optional<Address> own, UartTransport line, Node node) {
    line.plugIn(new ZephyrChip(own));
    Await.result(node.adapter().enable());
    Address address = node.address();
    Await.result(node.adapter().disable());
    return address;
  }

  private static final class BluezEmulator extends SimulatedChip {
    @Override
    protected Optional<byte[]> answer(int opcode, ByteReader parameters) {
      return opcode == READ_VERSION ? Optional.of(version(0, 0x05F1, 0)) : Optional.empty();
    }
  }
}

package bt.itest.interop;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import bt.itest.interop.harness.Air;
import bt.itest.interop.harness.Bench;
import bt.itest.interop.harness.Home;
import bt.itest.interop.harness.Job;
import bt.itest.interop.harness.Linux;
import java.util.HexFormat;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Linux, as a client of {@code bt radio}, finds our stack and reads what it offers. */
@Tag("interop")
class LinuxOnOurRadioIT {
  private static final String NAME = "Dock 码头";

  @RegisterExtension final Bench bench = new Bench();

  @Test
  void pairsOnlyInTheWindowThenBrowsesOurRecords() {
    Linux linux = bench.linux(Air.RADIO);
    Home home = bench.home().run(linux.transport(), "name=" + NAME);
    home.bt("pairable", "300");
    linux.discover(home.address());
    assertThat(linux.info(home.address())).contains("Name: " + NAME);

    home.bt("pairable", "0");
    Job refused = linux.pair(home.address());
    assertThat(refused.status()).isNotZero();
    assertThat(refused.out().text()).contains("org.bluez.Error.Authentication");
    assertThat(home.deviceIs(linux.address(), "bonded")).isFalse();
    linux.awaitInfo(home.address(), "Connected: no");

    home.bt("pairable", "300");
    linux.pair(home.address()).succeed();
    assertThat(linux.info(home.address())).contains("Bonded: yes");
    assertThat(home.deviceIs(linux.address(), "bonded")).isTrue();

    String[] records = linux.sh("sdptool browse %s", home.address()).split("\n\n");
    assertRecord(records, "\"Audio Source\" (0x110a)", "PSM: 25", "\"Advanced Audio\" (0x110d)");
    assertRecord(records, "\"Audio Sink\" (0x110b)", "PSM: 25", "\"Advanced Audio\" (0x110d)");
    assertRecord(records, "\"AV Remote Target\" (0x110c)", "PSM: 23", "\"AVCTP\" (0x0017)");
    assertRecord(records, "\"AV Remote Controller\" (0x110f)", "PSM: 23", "\"AVCTP\" (0x0017)");
    home.stop().assertWellFormed("btsdp");
  }

  @Test
  void readsOurNameByGatt() {
    Linux linux = bench.linux(Air.RADIO);
    Home home = bench.home().run(linux.transport(), "name=" + NAME);
    home.bt("pair", linux.address());

    assertThat(linux.sh("gatttool -b %s --psm 31 --char-read --uuid 2a00", home.address()))
        .contains("value: " + HexFormat.ofDelimiter(" ").formatHex(NAME.getBytes(UTF_8)));

    home.stop().assertWellFormed("btatt");
  }

  private static void assertRecord(String[] records, String... lines) {
    assertThat(records).anyMatch(record -> Stream.of(lines).allMatch(record::contains), lines[0]);
  }
}

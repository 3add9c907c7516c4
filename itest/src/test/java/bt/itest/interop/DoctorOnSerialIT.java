package bt.itest.interop;

import static org.assertj.core.api.Assertions.assertThat;

import bt.itest.chip.BroadcomChip;
import bt.itest.interop.harness.Bench;
import bt.itest.interop.harness.Board;
import bt.itest.interop.harness.Cable;
import bt.itest.interop.harness.Home;
import bt.itest.interop.harness.Job;
import com.google.gson.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

@Tag("interop")
class DoctorOnSerialIT {
  @RegisterExtension final Bench bench = new Bench();

  @Test
  void findsThatASilentPortSpeaksH5() {
    Path radio = bench.file("radio.sock");
    bench.home().start("radio", "unix:" + radio, "--h5").err().await("listening on");
    bench
        .start("socat", "-d", "-d", "PTY,rawer,link=" + bench.file("tty"), "UNIX:" + radio)
        .err()
        .await("starting data transfer loop");

    Job doctor = bench.home().start("doctor", "serial:./tty");

    assertThat(doctor.status()).isOne();
    // A pty has no parity, so which of H5's settings is the first to work is no part of the test.
    assertThat(doctor.out().text())
        .containsPattern(
            "nothing answers on serial:./tty, but on .*Classic and LE.*config set transport serial:./tty\\S*,h5");
  }

  @Test
  void loadsTheHomesFirmwareAndGivesTheAddressThatTheStackWould() throws IOException {
    BroadcomChip chip = new BroadcomChip();
    Board board = new Board(new Cable(bench, "tty"), "probed", chip);
    Home home = bench.home();
    Path firmware = Files.createDirectories(home.folder().resolve("firmware"));
    Files.write(firmware.resolve(BroadcomChip.PATCH_NAME), BroadcomChip.patch());
    home.bt("config", "set", "timeout.ble.turning.on", "20000");

    JsonObject controller =
        home.json("doctor", board.transport()).getAsJsonObject().getAsJsonObject("controller");

    assertThat(controller.get("driver").getAsString()).startsWith("bt.chip.broadcom.");
    assertThat(controller.get("address").getAsString()).isEqualTo(chip.address().toString());
    assertThat(firmware.resolve(BroadcomChip.PATCH_NAME)).exists();

    board.close();
    Board cold = new Board(new Cable(bench, "tty2"), "probed-again", new BroadcomChip());
    assertThat(home.run(cold.transport()).address()).isEqualTo(chip.address().toString());
  }
}

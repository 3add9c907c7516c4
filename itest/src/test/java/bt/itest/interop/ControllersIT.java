package bt.itest.interop;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import bt.api.Address;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.itest.chip.BroadcomChip;
import bt.itest.chip.SimulatedChip;
import bt.itest.chip.ZephyrChip;
import bt.itest.interop.harness.Bench;
import bt.itest.interop.harness.Board;
import bt.itest.interop.harness.Cable;
import bt.itest.interop.harness.Home;
import bt.itest.interop.harness.Job;
import bt.itest.interop.harness.Log;
import bt.testkit.Await;
import bt.testkit.Hex;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntSupplier;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** What real controllers do to a host, through jSerialComm on ptys. */
@Tag("interop")
class ControllersIT {
  private static final String RESET_DONE = "040e0401030c00";
  private static final int CREATE_CONNECTION = 0x0405;
  private static final String BATTERY_LEVEL = "2a19";

  @RegisterExtension final Bench bench = new Bench();

  @Test
  void junkALostByteAndASwallowedResetDoNotHangPowerOn() throws IOException {
    SimulatedChip chip = new SimulatedChip();
    Board board = board("junk", chip);
    Queue<String> answers =
        new ArrayDeque<>(
            List.of(
                Hex.of("rst:0x1 (POWERON_RESET)\r\n".getBytes(UTF_8)) + "02 0100 ffff",
                "040e0401030c",
                "00 02 0100 0002" + RESET_DONE));
    board.distort(frame -> answers.isEmpty() ? frame : answers.remove());

    bench.home().run(board.transport() + ",1000000");
    assertThat(chip.opcodes())
        .startsWith(SimulatedChip.RESET, SimulatedChip.RESET, SimulatedChip.RESET);
  }

  /** The second answer comes at the worst time, just ahead of the next command's. */
  @Test
  void aSecondAnswerToResetCompletesNoOtherCommand() throws IOException {
    Address address = Address.parse("00:1A:7D:DA:71:13");
    Board board =
        board(
            "warm", answering(0x1009, ByteWriter.littleEndian().u8(0).address(address).toArray()));
    board.distort(frame -> frame.equals(RESET_DONE) ? frame : RESET_DONE + frame);

    assertThat(bench.home().run(board.transport()).address()).isEqualTo(address.toString());
  }

  @Test
  void aChipThatNoDriverKnowsGetsNoVendorCommandAndIsSaidToBeTooSlowForStereo() throws IOException {
    SimulatedChip chip =
        new SimulatedChip() {
          @Override
          protected boolean hears(IntSupplier hostBaud) {
            return hostBaud.getAsInt() == 115_200;
          }
        };
    Home home = bench.home().launch(board("unknown", chip).transport() + ",115200,noflow");
    home.awaitOn();

    assertThat(chip.opcodes()).isNotEmpty().allMatch(opcode -> opcode < 0xFC00);
    home.log().await("runs at 115200 baud, too slow for stereo audio; set it to 460800 or more");
  }

  @Test
  void missingFirmwareIsNamed() throws IOException {
    BroadcomChip chip = new BroadcomChip();
    Home home = bench.home().launch(board("bare", chip).transport());

    home.log().await("the firmware BCM4345X0.hcd is missing; put it in .*home1/firmware");
    assertThat(chip.history()).isEmpty();
  }

  @Test
  void aBroadcomChipIsPatchedSpedUpAndGivenAnAddressAndOutlivesOurCrash() throws IOException {
    BroadcomChip chip = new BroadcomChip();
    Board board = board("pi", chip);
    Path firmware = Files.createDirectories(bench.file("home1/firmware"));
    Files.write(firmware.resolve(BroadcomChip.PATCH_NAME), BroadcomChip.patch());
    Home home = bench.home().launch(board.transport());
    JsonObject status = home.awaitOn();
    assertThat(status.get("address").getAsString()).isEqualTo(chip.address().toString());

    ProcessHandle stack = ProcessHandle.of(status.get("pid").getAsLong()).orElseThrow();
    stack.destroyForcibly();
    Await.result(stack.onExit());
    home.launch(board.transport()).awaitOn();

    assertThat(home.log().text()).contains("runs at 921600 baud").doesNotContain("too slow");
    assertThat(chip.history())
        .containsExactly(
            "to 921600 at 115200",
            "minidriver at 921600",
            "launch at 921600",
            "to 921600 at 115200",
            "address at 921600");
  }

  @Test
  void anNrf52IsLeOnlyAndUsesItsStaticAddress() throws IOException {
    Address address = Address.parse("D2:01:02:03:04:05");
    Board board = board("nrf,no-address", new ZephyrChip(Optional.of(address)));
    Home home = bench.home().launch(board.transport() + ",1000000");

    JsonObject status = home.awaitOn();
    assertThat(status.get("address").getAsString()).isEqualTo(address.toString());
    assertThat(status.getAsJsonArray("profiles").asList())
        .map(JsonElement::getAsJsonObject)
        .filteredOn(profile -> profile.get("state").getAsString().equals("RUNNING"))
        .map(profile -> profile.get("name").getAsString())
        .containsExactly("gatt");
  }

  @Test
  void aFailureNamesTheOperationThePeerAndTheStatusInWords() throws IOException {
    Board board = board("full", answering(CREATE_CONNECTION, new byte[] {0x09}));
    Job pairing = bench.home().run(board.transport()).start("pair", "00:11:22:33:44:55");

    assertThat(pairing.status()).isEqualTo(1);
    assertThat(pairing.err().text())
        .contains("cannot pair with 00:11:22:33:44:55", "connection limit", "(0x09)");
  }

  @Test
  void unpluggingFailsPendingCallsOnceAndPluggingInRestoresScansAndConnections()
      throws IOException {
    Home sensor =
        bench
            .home()
            .run(
                new Board(new Cable(bench, "tty2"), "sensor", new SimulatedChip()).transport(),
                "battery.level=50");
    sensor.start("advertise", "--name", "Near").err().await("\\S");
    SimulatedChip chip = new SimulatedChip();
    Board board = board("gateway", chip);
    Home home = bench.home().run(board.transport() + ",1000000");
    Log seen = home.start("scan", "--le", "--seconds", "600").out();
    seen.await("Near");
    Job subscription = home.start("gatt", "subscribe", sensor.address(), BATTERY_LEVEL, "--json");
    subscription.err().await("subscribed");
    Job pairing = home.start("pair", "00:11:22:33:44:55");
    Await.until("it pages", Bench.PATIENCE, () -> chip.opcodes().contains(CREATE_CONNECTION));

    board.close();
    assertThat(pairing.status()).isEqualTo(1);
    assertThat(pairing.err().all("^.*cannot pair.*"))
        .singleElement()
        .asString()
        .contains("the port has gone");
    Await.until(
        "it has tried again", Bench.PATIENCE, () -> home.bt("status").contains("no such port"));
    sensor.start("advertise", "--name", "Later").err().await("\\S");

    board = board("gateway", new SimulatedChip());
    seen.await("Later");
    AtomicInteger level = new AtomicInteger();
    awaitNotification(sensor, subscription, level);
    assertThat(home.log().all("(?:WARN\\w*|ERROR) .*"))
        .satisfiesExactly(
            line -> assertThat(line).contains("the port has gone"),
            line -> assertThat(line).contains("there is no such port"));

    // The same road leads back from a byte that is lost among a peer's data.
    AtomicBoolean lost = new AtomicBoolean();
    board.distort(
        frame -> frame.startsWith("02") && !lost.getAndSet(true) ? frame.substring(2) : frame);
    awaitNotification(sensor, subscription, level);
    assertThat(home.log().text()).contains("bytes were lost on the line");
  }

  /** Changes the value until a change is heard, since one before the subscription is not. */
  private static void awaitNotification(Home sensor, Job subscription, AtomicInteger level) {
    Await.until(
        "a notification arrives",
        Bench.PATIENCE,
        () -> {
          sensor.bt(
              "config", "set", "battery.level", Integer.toString(level.incrementAndGet() % 50));
          return subscription.out().text().contains("\"%02x\"".formatted(level.get() % 50));
        });
  }

  private Board board(String controller, SimulatedChip chip) throws IOException {
    return new Board(new Cable(bench, "tty"), controller, chip);
  }

  private static SimulatedChip answering(int command, byte[] returned) {
    return new SimulatedChip() {
      @Override
      protected Optional<byte[]> answer(int opcode, ByteReader parameters) {
        return opcode == command ? Optional.of(returned) : Optional.empty();
      }
    };
  }
}

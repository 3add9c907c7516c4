package bt.itest;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import bt.api.Address;
import bt.api.adapter.AdapterState;
import bt.api.io.ByteReader;
import bt.hci.chip.Chip;
import bt.hci.chip.ChipDriver;
import bt.itest.harness.InFelix;
import bt.itest.harness.Node;
import bt.testkit.Await;
import bt.testkit.ManualScheduler;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Semaphore;
import org.junit.jupiter.api.Test;

/** A vendor's driver sets up the controllers that it recognises. */
class ChipDriverIT extends InFelix {
  private static final int READ_BD_ADDR = 0x1009;

  private interface SetUp {
    void run(Chip chip) throws IOException, InterruptedException;
  }

  @Test
  void onlyADriverThatRecognisedTheChipSendsCommands() {
    List<Address> read = new CopyOnWriteArrayList<>();
    publish(
        false,
        chip -> {
          throw new IOException("this is another vendor's chip");
        });
    publish(
        true,
        chip -> read.add(ByteReader.littleEndian(chip.send(READ_BD_ADDR, new byte[0])).address()));

    Node node = rig.on("device");

    assertThat(read).containsExactly(node.address());
  }

  @Test
  void itsFailureKeepsTheAdapterOffWithItsMessage() {
    publish(
        true,
        chip -> {
          throw new IOException("the firmware file acme.bin is missing");
        });
    Node node = rig.off("device");

    assertThatThrownBy(() -> Await.result(node.adapter().enable()))
        .hasMessage("cannot turn Bluetooth on: the firmware file acme.bin is missing");
    assertThat(node.status().state()).isEqualTo(AdapterState.OFF);
  }

  @Test
  void loadingFirmwareHasATimeLimitOfItsOwn() {
    ManualScheduler clock = rig.manualClock();
    Semaphore firmware = new Semaphore(0);
    publish(true, chip -> firmware.acquire());
    Node node = rig.off("device", "timeout.firmware=30000");
    CompletableFuture<Void> enabled = node.adapter().enable();
    Await.until("the driver runs", firmware::hasQueuedThreads);
    node.settle();

    clock.advance(Duration.ofSeconds(29));
    node.settle();
    assertThat(node.status().state()).isEqualTo(AdapterState.BLE_TURNING_ON);
    clock.advance(Duration.ofSeconds(1));

    assertThatThrownBy(() -> Await.result(enabled)).hasMessageContaining("timeout.firmware");
    Await.until("the driver is interrupted", () -> !firmware.hasQueuedThreads());
  }

  private void publish(boolean recognises, SetUp setUp) {
    rig.publish(
        ChipDriver.class,
        new ChipDriver() {
          @Override
          public boolean recognises(Chip.Identity identity) {
            return recognises;
          }

          @Override
          public void setUp(Chip chip) throws IOException, InterruptedException {
            setUp.run(chip);
          }
        },
        Map.of());
  }
}

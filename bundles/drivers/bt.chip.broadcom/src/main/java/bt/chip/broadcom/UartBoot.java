package bt.chip.broadcom;

import bt.api.BluetoothException;
import bt.api.io.ByteWriter;
import bt.api.io.Text;
import bt.hci.chip.Chip;
import bt.hci.transport.Uart;
import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.concurrent.ExecutionException;
import java.util.regex.Pattern;

/** Brings a chip on a serial line to its patched firmware and its working rate. */
record UartBoot(Chip chip, Uart uart, PatchFinder patches) {
  private static final Logger LOG = System.getLogger(UartBoot.class.getName());

  private static final int RESET = 0x0C03;
  private static final int READ_LOCAL_NAME = 0x0C14;
  private static final int UPDATE_BAUD = 0xFC18;
  private static final int DOWNLOAD_MINIDRIVER = 0xFC2E;
  private static final int WRITE_UART_CLOCK = 0xFC45;

  private static final int BOOT_BAUD = 115_200;
  private static final int FASTEST_ON_24_MHZ = 3_000_000;
  private static final byte CLOCK_48_MHZ = 1;
  private static final int BUILD_BITS = 0x0FFF;

  private static final Duration MINIDRIVER_START = Duration.ofMillis(50);
  private static final Duration FIRMWARE_START = Duration.ofMillis(250);
  private static final Duration AFTER_RESET = Duration.ofMillis(100);

  /** The name in the chip's ROM. A patch puts a sentence in its place. */
  private static final Pattern ROM_NAME = Pattern.compile("(BCM|CYW)?\\d{4}\\p{Alnum}*");

  void run() throws IOException, InterruptedException {
    String name = Text.fromUtf8(chip.send(READ_LOCAL_NAME, new byte[0])).strip();
    String chosen = chip.settings().get("broadcom.firmware").orElse("").strip();
    boolean runsFromRom =
        (chip.identity().hciSubversion() & BUILD_BITS) == 0 && ROM_NAME.matcher(name).matches();
    if (runsFromRom && !chosen.equalsIgnoreCase("none")) {
      // All of it is checked first: half a patch leaves the chip deaf until it loses power.
      Patch patch = Patch.read(chosen.isEmpty() ? patches.find(name) : patches.named(chosen));
      raiseBaud();
      load(patch);
      LOG.log(Level.INFO, Text.printable("loaded " + patch.file() + " into the " + name));
    }
    raiseBaud();
  }

  private void load(Patch patch) throws InterruptedException {
    try {
      chip.send(DOWNLOAD_MINIDRIVER, new byte[0]);
      chip.pause(MINIDRIVER_START);
      for (Patch.Command command : patch.commands()) {
        chip.send(command.opcode(), command.parameters());
      }
      chip.pause(FIRMWARE_START);
      setHostBaud(BOOT_BAUD);
      chip.send(RESET, new byte[0]);
      chip.pause(AFTER_RESET);
    } catch (BluetoothException e) {
      throw e.during("load " + Text.printable(patch.file().toString()));
    }
  }

  private void raiseBaud() throws InterruptedException {
    int present = uart.baud();
    int wanted = uart.wantedBaud();
    if (wanted == present) {
      return;
    }
    try {
      // The chip must not go where the host cannot follow.
      setHostBaud(wanted);
      setHostBaud(present);
      if (wanted > FASTEST_ON_24_MHZ) {
        chip.send(WRITE_UART_CLOCK, new byte[] {CLOCK_48_MHZ});
      }
      chip.send(UPDATE_BAUD, ByteWriter.littleEndian().u16(0).u32(wanted).toArray());
      setHostBaud(wanted);
    } catch (BluetoothException e) {
      throw e.during("move the chip to " + wanted + " baud");
    }
  }

  private void setHostBaud(int baud) throws InterruptedException {
    try {
      uart.setBaud(baud).get();
    } catch (ExecutionException e) {
      throw BluetoothException.from(e);
    }
  }
}

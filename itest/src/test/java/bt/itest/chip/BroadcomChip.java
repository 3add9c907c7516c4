package bt.itest.chip;

import static java.nio.charset.StandardCharsets.UTF_8;

import bt.api.Address;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import java.io.ByteArrayOutputStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.IntSupplier;

/**
 * A BCM4345, as Linux's drivers expect one to behave. It hears only its own baud rate, and refuses
 * a command that is out of order or too early.
 */
public final class BroadcomChip extends SimulatedChip {
  /** The revision is made up, so that no system has a patch for it. */
  public static final String PATCH_NAME = "BCM4345X0.hcd";

  private static final int BOOT_BAUD = 115_200;
  private static final int WRITE_RAM = 0xFC4C;
  private static final int LAUNCH_RAM = 0xFC4E;
  private static final int CHUNK = 251;
  private static final int CHUNKS = 8;
  private static final byte[] DISALLOWED = {0x0C};

  private enum Stage {
    ROM,
    MINIDRIVER,
    LAUNCHED,
    PATCHED
  }

  private final List<String> history = new ArrayList<>();
  private final ByteArrayOutputStream ram = new ByteArrayOutputStream();
  private Stage stage = Stage.ROM;
  private int baud = BOOT_BAUD;
  private boolean fastClock;
  private long readyAt = System.nanoTime();
  private Address address = Address.parse("43:45:C0:00:1F:AC");
  private Address nextAddress = address;
  private boolean countsActivity;

  /** The one patch that it launches. */
  public static byte[] patch() {
    ByteWriter out = ByteWriter.littleEndian();
    for (int i = 0; i < CHUNKS; i++) {
      out.u16(WRITE_RAM).u8(4 + CHUNK).u32((long) i * CHUNK).bytes(image(), i * CHUNK, CHUNK);
    }
    return out.u16(LAUNCH_RAM).u8(4).u32(0xFFFF_FFFFL).toArray();
  }

  /** Each step of the set-up, and each refusal, with the rate at which it came. */
  public synchronized List<String> history() {
    return List.copyOf(history);
  }

  public synchronized Address address() {
    return address;
  }

  synchronized void burnIn(Address own) {
    address = own;
    nextAddress = own;
  }

  synchronized void countActivity() {
    countsActivity = true;
  }

  @Override
  protected synchronized boolean hears(IntSupplier hostBaud) {
    return hostBaud.getAsInt() == baud;
  }

  @Override
  protected synchronized Optional<byte[]> answer(int opcode, ByteReader in) {
    boolean inOrder =
        switch (stage) {
          case MINIDRIVER -> opcode == WRITE_RAM || opcode == LAUNCH_RAM;
          case LAUNCHED -> opcode == RESET;
          case ROM, PATCHED -> opcode != WRITE_RAM && opcode != LAUNCH_RAM;
        };
    if (!inOrder || System.nanoTime() - readyAt < 0) {
      return Optional.of(refuse(opcode));
    }
    if (opcode == RESET) {
      stage = stage == Stage.LAUNCHED ? Stage.PATCHED : stage;
      address = nextAddress;
    }
    boolean patched = stage == Stage.PATCHED;
    return Optional.ofNullable(
        switch (opcode) {
          case READ_VERSION -> version(patched ? 0x0156 : 0, 0x000F, 0x6119);
          case 0x0C14 -> name(patched ? "BCM43455 37.4MHz Simulated" : "BCM4345X0");
          case 0x1009 -> success().address(address).toArray();
          default -> opcode < 0xFC00 ? null : vendor(opcode, in);
        });
  }

  private byte[] vendor(int opcode, ByteReader in) {
    switch (opcode) {
      case 0xFC01 -> {
        nextAddress = in.address();
        note("address");
      }
      case 0xFC18 -> {
        int encoded = in.u16();
        int rate = (int) in.u32();
        if (encoded != 0 || (rate > 3_000_000 && !fastClock)) {
          return refuse(opcode);
        }
        note("to " + rate);
        baud = rate;
      }
      case 0xFC45 -> {
        fastClock = in.u8() == 1;
        note("clock");
      }
      case 0xFC2E -> {
        note("minidriver");
        enter(Stage.MINIDRIVER, 50);
      }
      case WRITE_RAM -> {
        if (in.u32() != ram.size()) {
          return refuse(opcode);
        }
        ram.writeBytes(in.rest());
      }
      case LAUNCH_RAM -> {
        if (!Arrays.equals(ram.toByteArray(), image())) {
          return refuse(opcode);
        }
        note("launch");
        enter(Stage.LAUNCHED, 200);
        baud = BOOT_BAUD;
        fastClock = false;
        nextAddress = address;
      }
      case 0xFD53 -> {
        return countsActivity ? success().zeros(7).u8(1).toArray() : UNKNOWN_COMMAND;
      }
      case 0xFD59 -> {
        return countsActivity
            ? success().u32(12).u32(34).u32(5600).u32(789).toArray()
            : refuse(opcode);
      }
      default -> {
        return refuse(opcode);
      }
    }
    return SUCCESS;
  }

  private void enter(Stage next, int deafMillis) {
    stage = next;
    readyAt = System.nanoTime() + Duration.ofMillis(deafMillis).toNanos();
  }

  private byte[] refuse(int opcode) {
    note("refused %04X".formatted(opcode));
    return DISALLOWED;
  }

  private void note(String step) {
    history.add(step + " at " + baud);
  }

  private static byte[] name(String text) {
    return success().bytes(Arrays.copyOf(text.getBytes(UTF_8), 248)).toArray();
  }

  private static byte[] image() {
    byte[] image = new byte[CHUNK * CHUNKS];
    new Random(4345).nextBytes(image);
    return image;
  }
}

package bt.itest.chip;

import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.hci.transport.HciPacket;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.function.IntSupplier;

/**
 * A vendor's firmware in front of a virtual controller. This plain one takes any baud rate, and
 * leaves every command to the controller.
 */
public class SimulatedChip {
  public static final int RESET = 0x0C03;
  static final int READ_VERSION = 0x1001;
  static final byte[] SUCCESS = {0x00};
  static final byte[] UNKNOWN_COMMAND = {0x01};

  private final List<Integer> opcodes = new CopyOnWriteArrayList<>();

  /** The commands that it has understood, in order. */
  public final List<Integer> opcodes() {
    return List.copyOf(opcodes);
  }

  /** Takes a packet that the host sent at the rate given. */
  public final void take(
      HciPacket packet,
      IntSupplier hostBaud,
      Consumer<HciPacket> controller,
      Consumer<HciPacket> host) {
    if (packet.type() != HciPacket.Type.COMMAND) {
      controller.accept(packet);
    } else if (hears(hostBaud)) {
      ByteReader in = ByteReader.littleEndian(packet.bytes());
      int opcode = in.u16();
      opcodes.add(opcode);
      answer(opcode, in.slice(in.u8()))
          .ifPresentOrElse(
              returned -> host.accept(commandComplete(opcode, returned)),
              () -> controller.accept(packet));
    }
  }

  protected boolean hears(IntSupplier hostBaud) {
    return true;
  }

  /** The status and what follows it, or nothing to let the controller answer. */
  protected Optional<byte[]> answer(int opcode, ByteReader parameters) {
    return Optional.empty();
  }

  static ByteWriter success() {
    return ByteWriter.littleEndian().bytes(SUCCESS);
  }

  static byte[] version(int hciSubversion, int company, int lmpSubversion) {
    return success().u8(9).u16(hciSubversion).u8(9).u16(company).u16(lmpSubversion).toArray();
  }

  private static HciPacket commandComplete(int opcode, byte[] returned) {
    ByteWriter event = ByteWriter.littleEndian().u8(0x0E).u8(3 + returned.length);
    return new HciPacket(HciPacket.Type.EVENT, event.u8(1).u16(opcode).bytes(returned).toArray());
  }
}

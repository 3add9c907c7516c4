package bt.radio.air;

import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.io.MalformedPacketException;
import bt.hci.transport.HciPacket;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;

/** The commands that one controller has, and the reply that each gets (4.4, 4.5). */
final class Commands {
  private static final int CREDITS = 1;
  private static final int MASK_SIZE = 64;

  /** Reads the parameters, and writes the return parameters that follow the status. */
  interface Handler {
    void run(ByteReader in, ByteWriter out);
  }

  private record Entry(Opcode opcode, Handler handler) {}

  private final Map<Integer, Entry> entries = new HashMap<>();

  /** Adds a command that returns only a status. */
  void on(Opcode opcode, Consumer<ByteReader> handler) {
    answer(opcode, (in, out) -> handler.accept(in));
  }

  /** Adds a command with return parameters. */
  void answer(Opcode opcode, Handler handler) {
    entries.put(opcode.code, new Entry(opcode, handler));
  }

  boolean has(Opcode opcode) {
    return entries.containsKey(opcode.code);
  }

  /** The Supported Commands mask (6.27). */
  byte[] mask() {
    BitSet mask = new BitSet();
    entries.values().stream()
        .mapToInt(entry -> entry.opcode().maskBit)
        .filter(bit -> bit >= 0)
        .forEach(mask::set);
    return Arrays.copyOf(mask.toByteArray(), MASK_SIZE);
  }

  Optional<HciPacket> execute(int code, ByteReader in, boolean credited) {
    Entry entry = entries.get(code);
    if (entry == null) {
      return Optional.of(complete(code, Status.UNKNOWN_COMMAND, new byte[0]));
    }
    Opcode opcode = entry.opcode();
    ByteWriter results = ByteWriter.littleEndian();
    int status = credited ? run(entry, in, results) : Status.DISALLOWED;
    if (opcode.returnSize == Opcode.Size.PENDING) {
      return Optional.of(
          EventCode.COMMAND_STATUS.packet(out -> out.u8(status).u8(CREDITS).u16(code)));
    }
    if (opcode == Opcode.HOST_NUMBER_OF_COMPLETED_PACKETS && status == Status.SUCCESS) {
      return Optional.empty();
    }
    results.zeros(Math.max(0, opcode.returnSize - results.size()));
    return Optional.of(complete(code, status, results.toArray()));
  }

  private static int run(Entry entry, ByteReader in, ByteWriter out) {
    int size = entry.opcode().parameterSize;
    if (size != Opcode.Size.VARIABLE && size != in.remaining()) {
      return Status.INVALID_PARAMETERS;
    }
    try {
      entry.handler().run(in, out);
      return Status.SUCCESS;
    } catch (Refusal refusal) {
      return refusal.status;
    } catch (MalformedPacketException e) {
      return Status.INVALID_PARAMETERS;
    }
  }

  private static HciPacket complete(int code, int status, byte[] results) {
    return EventCode.COMMAND_COMPLETE.packet(
        out -> out.u8(CREDITS).u16(code).u8(status).bytes(results));
  }
}

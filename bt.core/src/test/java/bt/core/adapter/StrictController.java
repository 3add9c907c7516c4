package bt.core.adapter;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.core.bench.ScriptedController;
import bt.hci.transport.HciPacket;
import bt.hci.transport.HciPort;
import bt.testkit.Hex;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** A dual-mode controller that answers as it is told, and checks what it is sent. */
final class StrictController implements HciPort {
  /** The reasons that Disconnect may give (Core 5.4, Vol 4, Part E, 7.1.6). */
  private static final Set<Integer> DISCONNECT_REASONS =
      Set.of(5, 0x13, 0x14, 0x15, 0x1A, 0x29, 0x3B);

  private static final int MOST_PACKETS = 200_000;

  private static final Map<Integer, byte[]> USUAL =
      Map.of(
          0x1001, Hex.bytes("00 0c 0000 0c ffff 0000"),
          0x1002, Hex.bytes("00" + "ff".repeat(64)),
          0x1003, Hex.bytes("00 a000 0040 4000 0900"),
          0x1005, Hex.bytes("00 3000 00 0400 0000"),
          0x1009, Hex.bytes("00 0f0e0d0c0b0a"),
          0x1408, Hex.bytes("00 0000 10"),
          0x2002, Hex.bytes("00 1b00 02"),
          0x2003, Hex.bytes("00 2200000000000000"),
          0x203B, Hex.bytes("00 02"));

  private final Receiver host;
  private final Map<Integer, byte[]> nextAnswers = new HashMap<>();
  private final List<String> faults = new ArrayList<>();
  private boolean keepsBuffers;
  private int packets;

  StrictController(Receiver host) {
    this.host = host;
  }

  /** The status and return parameters for the next such command; none leaves it unanswered. */
  void answerOnce(int opcode, byte[] returned) {
    nextAnswers.put(opcode, returned);
  }

  void toggleKeepingBuffers() {
    keepsBuffers = !keepsBuffers;
  }

  /** Cuts the parameters to what an event holds. */
  void event(int code, byte[] parameters) {
    int length = Math.min(parameters.length, 0xFF);
    host.received(
        new HciPacket(
            HciPacket.Type.EVENT,
            ByteWriter.littleEndian().u8(code).u8(length).bytes(parameters, 0, length).toArray()));
  }

  /** Faults are kept for this, as a future would swallow one that was thrown at the sender. */
  void check() {
    assertEquals(List.of(), faults);
    assertTrue(packets < MOST_PACKETS, "the host sends without end");
  }

  @Override
  public void send(HciPacket packet) {
    if (++packets >= MOST_PACKETS) {
      return;
    }
    ByteReader in = ByteReader.littleEndian(packet.bytes());
    int first = in.u16();
    boolean data = packet.type() == HciPacket.Type.ACL;
    int length = data ? in.u16() : in.u8();
    if (length != in.remaining()
        || (data && length == 0)
        || (!data && first == 0x0406 && !DISCONNECT_REASONS.contains(in.rest()[2] & 0xFF))) {
      faults.add(packet.toString());
    }
    if (!data) {
      answer(first);
    } else if (!keepsBuffers) {
      event(0x13, ByteWriter.littleEndian().u8(1).u16(first & 0x0FFF).u16(1).toArray());
    }
  }

  @Override
  public void close() {}

  private void answer(int opcode) {
    byte[] told = nextAnswers.remove(opcode);
    byte[] returned = told != null ? told : USUAL.getOrDefault(opcode, new byte[1]);
    if (returned.length == 0) {
      return;
    }
    if (ScriptedController.ASYNC.contains(opcode)) {
      event(0x0F, ByteWriter.littleEndian().u8(returned[0]).u8(1).u16(opcode).toArray());
    } else {
      event(0x0E, ByteWriter.littleEndian().u8(1).u16(opcode).bytes(returned).toArray());
    }
  }
}

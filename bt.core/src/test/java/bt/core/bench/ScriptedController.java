package bt.core.bench;

import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.hci.transport.HciPacket;
import bt.hci.transport.HciPort;
import bt.testkit.Hex;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * A controller that accepts every command, unless told otherwise, and keeps all that it is sent.
 */
public final class ScriptedController implements HciPort {
  /** The commands that Command Status answers (Core 5.4, Vol 4, Part E, 7). */
  public static final Set<Integer> ASYNC =
      Set.of(
          0x0401, 0x0405, 0x0406, 0x0409, 0x040A, 0x0411, 0x0413, 0x0419, 0x042A, 0x0804, 0x200D,
          0x2013, 0x2019, 0x2032, 0x2043);

  private record Sent(int id, String hex) {}

  private final Receiver host;
  private final Map<Integer, String> answers =
      new HashMap<>(Map.of(0x1408, "00 0000 10", 0x203B, "00 02"));
  private final Map<Integer, String> nextAnswers = new HashMap<>();
  private final List<Sent> commands = new ArrayList<>();
  private final List<Sent> frames = new ArrayList<>();

  private boolean keepsBuffers;

  ScriptedController(Receiver host) {
    this.host = host;
  }

  /** From now on, answers the command with this status and these return parameters. */
  public void answer(int opcode, String hex) {
    answers.put(opcode, hex);
  }

  /** Like {@link #answer}, for the next such command alone. */
  public void answerOnce(int opcode, String hex) {
    nextAnswers.put(opcode, hex);
  }

  /** Says whether data stays in its buffers from now on, as on a link that has stalled. */
  public void keepBuffers(boolean keep) {
    keepsBuffers = keep;
  }

  /** The parameters of each such command since this was last asked. */
  public List<String> commands(int opcode) {
    return take(commands, opcode);
  }

  /** The opcodes of all commands that have not been taken, in order. */
  public List<Integer> opcodes() {
    List<Integer> opcodes = commands.stream().map(Sent::id).toList();
    commands.clear();
    return opcodes;
  }

  /** The payload of each L2CAP frame sent to the channel id since this was last asked. */
  public List<String> frames(int channelId) {
    return take(frames, channelId);
  }

  /** Queues an event for the host. */
  public void event(int code, String hex) {
    byte[] parameters = Hex.bytes(hex);
    host.received(
        new HciPacket(
            HciPacket.Type.EVENT,
            ByteWriter.littleEndian().u8(code).u8(parameters.length).bytes(parameters).toArray()));
  }

  /** Queues an L2CAP frame for the host. */
  public void frame(int handle, int channelId, String hex) {
    byte[] payload = Hex.bytes(hex);
    host.received(
        new HciPacket(
            HciPacket.Type.ACL,
            ByteWriter.littleEndian()
                .u16(handle | 0x2000)
                .u16(4 + payload.length)
                .u16(payload.length)
                .u16(channelId)
                .bytes(payload)
                .toArray()));
  }

  @Override
  public void send(HciPacket packet) {
    ByteReader in = ByteReader.littleEndian(packet.bytes());
    int first = in.u16();
    if (packet.type() == HciPacket.Type.ACL) {
      in.skip(4);
      frames.add(new Sent(in.u16(), Hex.of(in.rest())));
      if (!keepsBuffers) {
        event(0x13, "01" + u16(first & 0x0FFF) + "0100");
      }
      return;
    }
    in.skip(1);
    commands.add(new Sent(first, Hex.of(in.rest())));
    String answer =
        nextAnswers.containsKey(first)
            ? nextAnswers.remove(first)
            : answers.getOrDefault(first, "00");
    if (ASYNC.contains(first)) {
      event(0x0F, answer + "01" + u16(first));
    } else {
      event(0x0E, "01" + u16(first) + answer);
    }
  }

  @Override
  public void close() {}

  public static String u16(int value) {
    return Hex.of(ByteWriter.littleEndian().u16(value).toArray());
  }

  private static List<String> take(List<Sent> sent, int id) {
    List<String> taken = sent.stream().filter(each -> each.id() == id).map(Sent::hex).toList();
    sent.removeIf(each -> each.id() == id);
    return taken;
  }
}

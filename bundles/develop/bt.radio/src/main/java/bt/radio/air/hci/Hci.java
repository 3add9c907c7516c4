package bt.radio.air.hci;

import bt.api.Address;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.io.MalformedPacketException;
import bt.hci.transport.HciPacket;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.IntSupplier;

/** A controller's commands with their replies (4.4, 4.5), and its events, until it is reset. */
public class Hci {
  private static final int CREDITS = 1;
  private static final int MASK_SIZE = 64;
  private static final Logger LOG = System.getLogger(Hci.class.getName());

  /** Reads the parameters, and writes the return parameters that follow the status. */
  public interface Handler {
    void run(ByteReader in, ByteWriter out);
  }

  private record Entry(Opcode opcode, Handler handler) {}

  private final HostQueue host;
  private final Address name;
  private final Map<Integer, Entry> entries = new HashMap<>();
  private final Set<String> complaints = new HashSet<>();
  private long eventMask = 0x0000_1FFF_FFFF_FFFFL;
  private long leEventMask = 0x1F;
  private boolean powered = true;

  protected Hci(HostQueue host, Address name, boolean hasLe) {
    this.host = host;
    this.name = name;
    on(Opcode.SET_EVENT_MASK, in -> eventMask = in.u64());
    if (hasLe) {
      on(Opcode.LE_SET_EVENT_MASK, in -> leEventMask = in.u64());
    }
  }

  /** Adds a command that returns only a status. */
  public final void on(Opcode opcode, Consumer<ByteReader> handler) {
    answer(opcode, (in, out) -> handler.accept(in));
  }

  /** Adds a command with return parameters. */
  public final void answer(Opcode opcode, Handler handler) {
    entries.put(opcode.code, new Entry(opcode, handler));
  }

  /** Adds a number that one command reads and another writes, in as many bytes as it needs. */
  public final IntSupplier setting(Opcode read, Opcode write, int initial, int min, int max) {
    int[] value = {initial};
    boolean wide = max > 0xFF;
    answer(read, wide ? (in, out) -> out.u16(value[0]) : (in, out) -> out.u8(value[0]));
    on(write, in -> value[0] = Refusal.within(wide ? in.u16() : in.u8(), min, max));
    return () -> value[0];
  }

  public final boolean has(Opcode opcode) {
    return entries.containsKey(opcode.code);
  }

  /** The mask of 6.27. */
  public final byte[] supportedCommands() {
    BitSet mask = new BitSet();
    entries.values().stream()
        .mapToInt(entry -> entry.opcode().maskBit)
        .filter(bit -> bit >= 0)
        .forEach(mask::set);
    return Arrays.copyOf(mask.toByteArray(), MASK_SIZE);
  }

  public final void execute(ByteReader packet) {
    int code = packet.u16();
    ByteReader in = packet.slice(packet.u8());
    packet.expectEnd();
    boolean credited = host.hasCredit() || Opcode.needsNoCredit(code);
    if (!credited) {
      complain("sent a command without a credit, which was refused");
    }
    host.reply(() -> replyTo(code, in, credited));
  }

  public final boolean wants(Event event) {
    return powered && event.passes(eventMask, leEventMask);
  }

  /** Sends an event, unless the host has masked it. */
  public final void emit(Event event, Consumer<ByteWriter> parameters) {
    if (wants(event)) {
      send(event.packet(parameters), () -> {});
    }
  }

  public final void send(HciPacket packet, Runnable whenTaken) {
    host.send(packet, whenTaken);
  }

  /** False while the host is behind: data then waits, and it misses what devices repeat anyway. */
  public final boolean hostKeepsUp() {
    return !host.isCongested();
  }

  /** Logs a host's mistake, once. */
  public final void complain(String mistake) {
    if (complaints.add(mistake)) {
      LOG.log(Level.WARNING, "the host of virtual controller " + name + " " + mistake);
    }
  }

  public final boolean isPowered() {
    return powered;
  }

  /** No event follows. */
  public void powerOff() {
    powered = false;
  }

  private Optional<HciPacket> replyTo(int code, ByteReader in, boolean credited) {
    Entry entry = entries.get(code);
    if (entry == null) {
      return Optional.of(complete(code, Status.UNKNOWN_COMMAND, new byte[0]));
    }
    Opcode opcode = entry.opcode();
    ByteWriter results = ByteWriter.littleEndian();
    int status = credited ? run(entry, in, results) : Status.DISALLOWED;
    if (opcode.returnSize == Opcode.Size.PENDING) {
      return Optional.of(Event.COMMAND_STATUS.packet(out -> out.u8(status).u8(CREDITS).u16(code)));
    }
    if (opcode == Opcode.HOST_NUMBER_OF_COMPLETED_PACKETS && status == Status.SUCCESS) {
      return Optional.empty();
    }
    results.zeros(Math.max(0, opcode.returnSize - results.size()));
    return Optional.of(complete(code, status, results.toArray()));
  }

  private static int run(Entry entry, ByteReader in, ByteWriter out) {
    int size = entry.opcode().parameterSize;
    try {
      Refusal.valid(size == Opcode.Size.VARIABLE || size == in.remaining());
      entry.handler().run(in, out);
      return Status.SUCCESS;
    } catch (Refusal refusal) {
      return refusal.status();
    } catch (MalformedPacketException e) {
      return Status.INVALID_PARAMETERS;
    }
  }

  private static HciPacket complete(int code, int status, byte[] results) {
    return Event.COMMAND_COMPLETE.packet(
        out -> out.u8(CREDITS).u16(code).u8(status).bytes(results));
  }
}

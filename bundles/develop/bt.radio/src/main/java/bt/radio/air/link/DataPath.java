package bt.radio.air.link;

import static bt.radio.air.hci.Refusal.within;

import bt.api.Address;
import bt.api.Bearer;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.hci.transport.HciPacket;
import bt.radio.air.chip.Chip;
import bt.radio.air.chip.Signal;
import bt.radio.air.hci.Opcode;
import bt.radio.air.hci.Refusal;
import java.util.HashMap;
import java.util.Map;

/** What a controller's links share: handles, buffers and flow control (4.1, 4.2), and air time. */
final class DataPath {
  static final int LAST_HANDLE = 0x0EFF;

  /** The buffers for data from the host. */
  static final class BufferPool {
    private final int packetSize;
    private final int count;
    private int used;

    private BufferPool(int packetSize, int count) {
      this.packetSize = packetSize;
      this.count = count;
    }

    boolean tryTake(int size) {
      if (size > packetSize || used == count) {
        return false;
      }
      used++;
      return true;
    }

    void release(int buffers) {
      used -= buffers;
    }
  }

  private final Chip chip;
  private final BufferPool classic = new BufferPool(1021, 8);
  private final BufferPool le = new BufferPool(251, 16);

  /** For each open handle, the packets that the host has not yet reported as completed. */
  private final Map<Integer, Integer> heldByHost = new HashMap<>();

  private int lastHandle;
  private int hostPacketSize = Integer.MAX_VALUE;
  private int hostBuffers;
  private boolean hostFlowControl;
  private long airFreeAt;

  DataPath(Chip chip, Address address) {
    this.chip = chip;
    this.airFreeAt = chip.nanos();
    // Neighbours count from different places, so a host that uses its peer's handle is caught.
    this.lastHandle = (int) (address.bits() % 0xE0) * 0x10;
    chip.on(Opcode.SET_HOST_FLOW_CONTROL, this::setHostFlowControl);
    chip.on(Opcode.HOST_BUFFER_SIZE, this::setHostBuffers);
    chip.on(Opcode.HOST_NUMBER_OF_COMPLETED_PACKETS, this::hostCompleted);
    if (chip.model().classic()) {
      chip.answer(
          Opcode.READ_BUFFER_SIZE,
          (in, out) -> out.u16(classic.packetSize).u8(0).u16(classic.count).u16(0));
    }
    if (chip.model().le()) {
      chip.answer(Opcode.LE_READ_BUFFER_SIZE, (in, out) -> out.u16(le.packetSize).u8(le.count));
    }
  }

  /** Handles go round, so that late data for an old link does not enter a new one. */
  int open() {
    do {
      lastHandle = lastHandle % LAST_HANDLE + 1;
    } while (heldByHost.putIfAbsent(lastHandle, 0) != null);
    return lastHandle;
  }

  void close(int handle) {
    heldByHost.remove(handle);
  }

  BufferPool buffers(Bearer bearer) {
    return bearer == Bearer.LE ? le : classic;
  }

  /** Books the air for a packet that the host sent at this time, and says when it will be gone. */
  long bookAir(long since, int bytes) {
    long ready = since + chip.faults().onAir().delay().toNanos();
    airFreeAt = Math.max(airFreeAt, ready) + chip.faults().airTimeNanos(bytes);
    return airFreeAt;
  }

  void cancelBookings() {
    airFreeAt = chip.nanos();
  }

  /** The most bytes that the host can take in a packet now, which may be none. */
  int room() {
    boolean full =
        hostFlowControl && heldByHost.values().stream().reduce(0, Integer::sum) >= hostBuffers;
    return chip.isPowered() && chip.hostKeepsUp() && !full ? hostPacketSize : 0;
  }

  void deliver(int handle, int boundary, byte[] data) {
    if (hostFlowControl) {
      heldByHost.merge(handle, 1, Integer::sum);
    }
    ByteWriter packet = ByteWriter.littleEndian().u16(handle | boundary << 12).u16(data.length);
    chip.send(new HciPacket(HciPacket.Type.ACL, packet.bytes(data).toArray()), () -> {});
  }

  private void setHostFlowControl(ByteReader in) {
    int mode = within(in.u8(), 0, 3);
    Refusal.allowed(heldByHost.isEmpty());
    hostFlowControl = (mode & 1) != 0;
  }

  private void setHostBuffers(ByteReader in) {
    int size = within(in.u16(), 1, 0xFFFF);
    in.skip(1);
    hostBuffers = within(in.u16(), 1, 0xFFFF);
    hostPacketSize = size;
    chip.signal(Signal.MAY_RECEIVE);
  }

  private void hostCompleted(ByteReader in) {
    int handles = in.u8();
    Refusal.valid(in.remaining() == 4 * handles);
    for (int i = 0; i < handles; i++) {
      int handle = in.u16();
      int count = in.u16();
      heldByHost.computeIfPresent(handle, (unused, held) -> held - within(count, 0, held));
    }
    chip.signal(Signal.MAY_RECEIVE);
  }
}

package bt.radio.air;

import static bt.radio.air.Refusal.allowed;
import static bt.radio.air.Refusal.present;
import static bt.radio.air.Refusal.valid;
import static bt.radio.air.Refusal.within;

import bt.api.Address;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.hci.transport.HciPacket;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A controller's links by handle, the commands for either bearer, and flow control (4.1, 4.2). */
final class Links {
  private static final int LAST_HANDLE = 0x0EFF;
  private static final int ACL_OVERFLOW = 1;
  private static final Set<Integer> DISCONNECT_REASONS =
      Set.of(0x05, 0x13, 0x14, 0x15, 0x1A, 0x29, 0x3B);

  final BufferPool classicBuffers = new BufferPool(1021, 8);
  final BufferPool leBuffers = new BufferPool(251, 16);
  private final Controller self;
  private final Map<Integer, LinkEnd> ends = new LinkedHashMap<>();
  private int lastHandle;
  private int hostPacketSize = Integer.MAX_VALUE;
  private int hostBuffers;
  private boolean hostFlowControl;
  private int turn;
  private long airFreeAt;

  Links(Controller self) {
    this.self = self;
    this.airFreeAt = self.air.clock.nanos();
    // Neighbours count from different places, so a host that uses its peer's handle is caught.
    this.lastHandle = (int) (self.chip.address.bits() % 0xE0) * 0x10;
  }

  void install(Commands commands) {
    commands.on(Opcode.DISCONNECT, this::disconnect);
    commands.on(Opcode.READ_REMOTE_VERSION, this::readRemoteVersion);
    commands.answer(Opcode.READ_RSSI, this::readRssi);
    commands.answer(Opcode.READ_TRANSMIT_POWER_LEVEL, this::readTransmitPower);
    commands.on(Opcode.SET_HOST_FLOW_CONTROL, this::setHostFlowControl);
    commands.on(Opcode.HOST_BUFFER_SIZE, this::setHostBuffers);
    commands.on(Opcode.HOST_NUMBER_OF_COMPLETED_PACKETS, this::hostCompleted);
    if (self.model.classic()) {
      commands.answer(
          Opcode.READ_BUFFER_SIZE,
          (in, out) -> out.u16(classicBuffers.packetSize).u8(0).u16(classicBuffers.count).u16(0));
    }
  }

  /** Handles go round, so that late data for an old link does not enter a new one. */
  int freeHandle() {
    do {
      lastHandle = lastHandle % LAST_HANDLE + 1;
    } while (ends.containsKey(lastHandle));
    return lastHandle;
  }

  void add(LinkEnd end) {
    ends.put(end.handle, end);
  }

  void remove(LinkEnd end) {
    ends.remove(end.handle);
  }

  /** The controller falls silent, which its peers see as a lost link. */
  void abandon() {
    for (LinkEnd end : List.copyOf(ends.values())) {
      end.disconnect(Status.CONNECTION_TIMEOUT, Status.CONNECTION_TIMEOUT);
    }
  }

  <T extends LinkEnd> List<T> all(Class<T> kind) {
    return ends.values().stream().filter(kind::isInstance).map(kind::cast).toList();
  }

  List<ClassicEnd> classic() {
    return all(ClassicEnd.class);
  }

  @Nullable ClassicEnd classicTo(Address peer) {
    return classic().stream().filter(end -> end.peerAddress().equals(peer)).findAny().orElse(null);
  }

  /** The link whose handle is the next parameter. */
  <T extends LinkEnd> T named(Class<T> kind, ByteReader in) {
    return find(kind, in.u16());
  }

  /** The same, for a command that returns the handle whether or not it succeeds. */
  <T extends LinkEnd> T named(Class<T> kind, ByteReader in, ByteWriter out) {
    int handle = in.u16();
    out.u16(handle);
    return find(kind, handle);
  }

  private <T extends LinkEnd> T find(Class<T> kind, int handle) {
    LinkEnd end = present(ends.get(within(handle, 0, LAST_HANDLE)), Status.UNKNOWN_CONNECTION);
    valid(kind.isInstance(end));
    return kind.cast(end);
  }

  void fromHost(ByteReader packet) {
    int header = packet.u16();
    byte[] data = packet.bytes(packet.u16());
    packet.expectEnd();
    LinkEnd end = ends.get(header & 0x0FFF);
    if (end == null) {
      return; // The host may not have heard yet that the link is gone.
    }
    int boundary = header >> 12 & 0b11;
    if (header >> 14 != 0 || !end.accepts(boundary)) {
      self.chip.complain("sent data with flags that its link does not allow, which was lost");
    } else if (end.buffers.tryTake(data.length)) {
      end.transmit(boundary, data);
    } else {
      self.chip.complain("overran the size or the number of the data buffers, and lost data");
      self.emit(EventCode.DATA_BUFFER_OVERFLOW, out -> out.u8(ACL_OVERFLOW));
    }
  }

  /**
   * Books the air for a packet that the host sent at this time, and says when it will have gone.
   */
  long bookAir(long since, int bytes) {
    Faults faults = self.chip.faults;
    airFreeAt =
        Math.max(airFreeAt, since + faults.air.delay.toNanos()) + faults.airTimeNanos(bytes);
    return airFreeAt;
  }

  /** Cancels the bookings, and makes them anew under the faults as they are now. */
  void retime() {
    airFreeAt = self.air.clock.nanos();
    ends.values().forEach(LinkEnd::retime);
  }

  int hostPacketSize() {
    return hostPacketSize;
  }

  boolean canDeliver() {
    return self.isPowered()
        && !self.chip.congested()
        && (!hostFlowControl
            || ends.values().stream().mapToInt(end -> end.heldByHost).sum() < hostBuffers);
  }

  void deliver(LinkEnd end, HciPacket packet) {
    if (hostFlowControl) {
      end.heldByHost++;
    }
    self.chip.send(packet);
  }

  /** Lets the peers send what had to wait, a different one first each time. */
  void resumeReceiving() {
    List<LinkEnd> order = new ArrayList<>(ends.values());
    Collections.rotate(order, turn++);
    order.forEach(end -> end.peer().pump());
  }

  private void disconnect(ByteReader in) {
    LinkEnd end = named(LinkEnd.class, in);
    int reason = in.u8();
    valid(DISCONNECT_REASONS.contains(reason));
    end.disconnect(Status.LOCAL_HOST_TERMINATED, reason);
  }

  private void readRemoteVersion(ByteReader in) {
    LinkEnd end = named(LinkEnd.class, in);
    self.emit(
        EventCode.REMOTE_VERSION_COMPLETE,
        out -> end.peer().owner.identity.writeVersion(out.u8(Status.SUCCESS).u16(end.handle)));
  }

  private void readRssi(ByteReader in, ByteWriter out) {
    // Classic gives the distance from the golden range, and LE gives dBm (7.5.4).
    out.u8(named(LinkEnd.class, in, out) instanceof ClassicEnd ? 0 : Air.RSSI);
  }

  private void readTransmitPower(ByteReader in, ByteWriter out) {
    named(LinkEnd.class, in, out);
    within(in.u8(), 0, 1);
    out.u8(Air.TX_POWER);
  }

  private void setHostFlowControl(ByteReader in) {
    int mode = within(in.u8(), 0, 3);
    allowed(ends.isEmpty());
    hostFlowControl = (mode & 1) != 0;
  }

  private void setHostBuffers(ByteReader in) {
    int size = within(in.u16(), 1, 0xFFFF);
    in.skip(1);
    hostBuffers = within(in.u16(), 1, 0xFFFF);
    hostPacketSize = size;
    resumeReceiving();
  }

  private void hostCompleted(ByteReader in) {
    int handles = in.u8();
    valid(in.remaining() == 4 * handles);
    for (int i = 0; i < handles; i++) {
      LinkEnd end = ends.get(in.u16());
      int count = in.u16();
      if (end != null) {
        end.heldByHost -= within(count, 0, end.heldByHost);
      }
    }
    resumeReceiving();
  }
}

package bt.radio.air;

import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.hci.transport.HciPacket;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;

/** One controller's end of a link, and the data that waits there to be sent. */
abstract class LinkEnd {
  private static final int CONTINUATION = 0b01;
  private static final int FIRST_FLUSHABLE = 0b10;

  private record Waiting(boolean first, ByteReader data, long since, boolean lost) {}

  final Controller owner;
  final int handle;
  final BufferPool buffers;

  /** Packets that went to the host and that it has not yet reported as completed. */
  int heldByHost;

  private final Deque<Waiting> waiting = new ArrayDeque<>();
  private final Alarm onAir;
  private boolean startSent;
  private boolean losingFrame;

  /** Whether the first packet that waits has booked its air time. */
  private boolean booked;

  LinkEnd(Controller owner, BufferPool buffers) {
    this.owner = owner;
    this.buffers = buffers;
    this.onAir = owner.alarm();
    this.handle = owner.links.freeHandle();
  }

  abstract LinkEnd peer();

  /** The most that one packet on the air carries from this end. */
  abstract int airPayload();

  /** Whether the host may use this value of Packet_Boundary_Flag (5.4.2). */
  abstract boolean accepts(int boundary);

  /** Whether data has to wait for a procedure to end. */
  boolean isPaused() {
    return false;
  }

  /** Ends the procedures that are running, because the link is going. */
  abstract void closing(int reason);

  /** Ends the link. Each host hears its own reason. */
  final void disconnect(int reason, int peerReason) {
    closing(reason);
    peer().closing(peerReason);
    close(reason);
    peer().close(peerReason);
    // The link may have held a host's buffers, or stood in the way of a new one.
    owner.links.resumeReceiving();
    peer().owner.links.resumeReceiving();
    owner.air.retryLeConnections();
  }

  final void transmit(int boundary, byte[] data) {
    Faults faults = owner.chip.faults;
    boolean first = boundary != CONTINUATION;
    losingFrame = first ? faults.air.drops(faults.onAir) : losingFrame;
    byte[] sent = losingFrame ? data : faults.air.damage(data, faults.onAir);
    waiting.add(
        new Waiting(first, ByteReader.littleEndian(sent), owner.air.clock.nanos(), losingFrame));
    pump();
  }

  final void retime() {
    onAir.cancel();
    booked = false;
    pump();
  }

  /** Sends what the far controller has room for, and reports the buffers that this frees. */
  final void pump() {
    LinkEnd far = peer();
    int completed = 0;
    while (!waiting.isEmpty()
        && owner.isPowered()
        && !isPaused()
        && far.owner.links.canDeliver()
        && hasHadItsAirTime()) {
      Waiting next = waiting.element();
      int limit = Math.min(airPayload(), far.owner.links.hostPacketSize());
      byte[] piece = next.data().bytes(Math.min(limit, next.data().remaining()));
      if (!next.lost()) {
        far.deliver(next.first() && !startSent ? FIRST_FLUSHABLE : CONTINUATION, piece);
      }
      startSent = next.data().hasRemaining();
      if (!startSent) {
        waiting.remove();
        booked = false;
        completed++;
      }
    }
    if (completed > 0) {
      reportCompleted(completed);
    }
  }

  private boolean hasHadItsAirTime() {
    if (owner.chip.faults.air.stalled) {
      return false;
    }
    if (!booked) {
      booked = true;
      Waiting next = waiting.element();
      long left =
          owner.links.bookAir(next.since(), next.data().remaining()) - owner.air.clock.nanos();
      if (left > 0) {
        onAir.set(Duration.ofNanos(left), this::pump);
      }
    }
    return !onAir.isRunning();
  }

  private void deliver(int boundary, byte[] data) {
    ByteWriter packet = ByteWriter.littleEndian().u16(handle | boundary << 12).u16(data.length);
    owner.links.deliver(this, new HciPacket(HciPacket.Type.ACL, packet.bytes(data).toArray()));
  }

  private void reportCompleted(int count) {
    owner.chip.send(
        EventCode.NUMBER_OF_COMPLETED_PACKETS.packet(out -> out.u8(1).u16(handle).u16(count)),
        () -> buffers.release(count));
  }

  private void close(int reason) {
    onAir.cancel();
    buffers.release(waiting.size());
    waiting.clear();
    owner.emit(
        EventCode.DISCONNECTION_COMPLETE, out -> out.u8(Status.SUCCESS).u16(handle).u8(reason));
    owner.links.remove(this);
  }
}

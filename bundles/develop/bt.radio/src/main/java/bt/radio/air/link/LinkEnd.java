package bt.radio.air.link;

import bt.api.Alarm;
import bt.api.Bearer;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.radio.air.chip.Chip;
import bt.radio.air.chip.Signal;
import bt.radio.air.fault.Faults;
import bt.radio.air.hci.Event;
import bt.radio.air.hci.Status;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;

/** One controller's end of a link, and the data that waits there to be sent. */
public abstract class LinkEnd<E extends LinkEnd<E>> {
  private static final int CONTINUATION = 0b01;
  private static final int FIRST_FLUSHABLE = 0b10;
  private static final int ACL_OVERFLOW = 1;

  private record Waiting(boolean first, ByteReader data, long since, boolean lost) {}

  private final Link<E> link;
  private final Chip chip;
  private final DataPath path;
  private final Bearer bearer;
  private final int handle;
  private final Deque<Waiting> waiting = new ArrayDeque<>();
  private final Alarm onAir;
  private Runnable whenClosed = () -> {};
  private boolean startSent;
  private boolean losingFrame;

  /** Whether the first packet that waits has booked its air time. */
  private boolean booked;

  protected LinkEnd(Link<E> link, Chip chip, Bearer bearer) {
    this.link = link;
    this.chip = chip;
    this.path = chip.part(DataPath.class);
    this.bearer = bearer;
    this.handle = path.open();
    this.onAir = new Alarm(chip, this::pump);
  }

  /** The most that one packet on the air carries from this end. */
  protected abstract int airPayload();

  public final Chip chip() {
    return chip;
  }

  public final int handle() {
    return handle;
  }

  public final E peer() {
    return link.ends().get(link.ends().get(0) == this ? 1 : 0);
  }

  /** This end and its peer, the initiator's first. */
  public final List<E> both() {
    return link.ends();
  }

  public final <T extends Link.Procedure> T procedure(Class<T> type) {
    return type.cast(link.procedures().stream().filter(type::isInstance).findAny().orElseThrow());
  }

  /** Sends an event whose parameters begin with a status and the handle. */
  public final void report(Event event, int status, Consumer<ByteWriter> rest) {
    chip.emit(event, out -> rest.accept(out.u8(status).u16(handle)));
  }

  /** Ends the link. Each host hears its own reason. */
  public final void disconnect(int reason, int peerReason) {
    LinkEnd<E> far = peer();
    link.procedures().forEach(procedure -> procedure.linkEnding(reason));
    close(reason);
    far.close(peerReason);
    // The link may have held a host's buffers, or stood in the way of a new one.
    chip.signal(Signal.MAY_RECEIVE);
    far.chip.signal(Signal.MAY_RECEIVE);
    chip.signalAll(Signal.MAY_INITIATE);
  }

  /** A timer for a host's answer, whose lack costs the link (Core 5.4, Vol 6, Part B, 5.2). */
  public final Alarm responseTimer() {
    return new Alarm(chip, () -> disconnect(Status.RESPONSE_TIMEOUT, Status.RESPONSE_TIMEOUT));
  }

  /** Sends what the far controller has room for, and reports the buffers that this frees. */
  public final void pump() {
    LinkEnd<E> far = peer();
    int completed = 0;
    while (!waiting.isEmpty()
        && chip.isPowered()
        && link.procedures().stream().noneMatch(Link.Procedure::pausesData)
        && far.path.room() > 0
        && hasHadItsAirTime()) {
      Waiting next = waiting.element();
      int limit = Math.min(airPayload(), far.path.room());
      byte[] piece = next.data().bytes(Math.min(limit, next.data().remaining()));
      if (!next.lost()) {
        int boundary = next.first() && !startSent ? FIRST_FLUSHABLE : CONTINUATION;
        far.path.deliver(far.handle, boundary, piece);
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

  final Bearer bearer() {
    return bearer;
  }

  final void whenClosed(Runnable task) {
    whenClosed = task;
  }

  /** Takes the host's data, with its Packet_Boundary_Flag and Broadcast_Flag (5.4.2). */
  final void transmit(int flags, byte[] data) {
    // Classic's non-flushable start, 0b00, came with 2.1, and LE has no flushable one.
    int lowest = chip.model().modern() ? 0 : CONTINUATION;
    if (flags < lowest || flags > (bearer == Bearer.LE ? CONTINUATION : FIRST_FLUSHABLE)) {
      chip.complain("sent data with flags that its link does not allow, which was lost");
    } else if (path.buffers(bearer).tryTake(data.length)) {
      Faults.Path faults = chip.faults().onAir();
      boolean first = flags != CONTINUATION;
      losingFrame = first ? faults.drops() : losingFrame;
      byte[] sent = losingFrame ? data : faults.damage(data);
      waiting.add(new Waiting(first, ByteReader.littleEndian(sent), chip.nanos(), losingFrame));
      pump();
    } else {
      chip.complain("overran the size or the number of the data buffers, and lost data");
      chip.emit(Event.DATA_BUFFER_OVERFLOW, out -> out.u8(ACL_OVERFLOW));
    }
  }

  final void retime() {
    onAir.cancel();
    booked = false;
    pump();
  }

  private boolean hasHadItsAirTime() {
    if (chip.faults().onAir().isStalled()) {
      return false;
    }
    if (!booked) {
      booked = true;
      Waiting next = waiting.element();
      long left = path.bookAir(next.since(), next.data().remaining()) - chip.nanos();
      if (left > 0) {
        onAir.set(Duration.ofNanos(left));
      }
    }
    return !onAir.isSet();
  }

  private void reportCompleted(int count) {
    chip.send(
        Event.NUMBER_OF_COMPLETED_PACKETS.packet(out -> out.u8(1).u16(handle).u16(count)),
        () -> path.buffers(bearer).release(count));
  }

  private void close(int reason) {
    onAir.cancel();
    path.buffers(bearer).release(waiting.size());
    waiting.clear();
    report(Event.DISCONNECTION_COMPLETE, Status.SUCCESS, out -> out.u8(reason));
    path.close(handle);
    whenClosed.run();
  }
}

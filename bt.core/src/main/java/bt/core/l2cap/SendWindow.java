package bt.core.l2cap;

import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.io.MalformedPacketException;
import bt.api.profile.Channel.Priority;
import bt.core.l2cap.ReliableFrame.Part;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;

/** Cuts packets into segments as the window has room, and keeps each until it is acknowledged. */
final class SendWindow {
  /** What one I-frame carries. */
  static final class Segment {
    final int txSeq;
    final Part part;
    final byte[] data;
    final Priority priority;
    int transmissions;
    private final Runnable acknowledged;

    private Segment(int txSeq, Part part, byte[] data, Priority priority, Runnable acknowledged) {
      this.txSeq = txSeq;
      this.part = part;
      this.data = data;
      this.priority = priority;
      this.acknowledged = acknowledged;
    }
  }

  private record Packet(int length, ByteReader rest, Priority priority, Runnable acknowledged) {}

  private static final int LENGTH_FIELD = 2;

  private final int size;
  private final int mps;
  private final Queue<Packet> waiting = new ArrayDeque<>();
  private final List<Segment> unacknowledged = new ArrayList<>();
  private final Set<Segment> toRepeat = new LinkedHashSet<>();
  private int expectedAckSeq;

  SendWindow(int size, int mps) {
    this.size = size;
    this.mps = mps;
  }

  void add(byte[] packet, Priority priority, Runnable acknowledged) {
    waiting.add(new Packet(packet.length, ByteReader.littleEndian(packet), priority, acknowledged));
  }

  boolean awaitsAcknowledgement() {
    return !unacknowledged.isEmpty();
  }

  /**
   * Lets go of the segments before this one, and says whether there were any.
   *
   * @throws MalformedPacketException if not all of them were sent
   */
  boolean acknowledge(int reqSeq) {
    List<Segment> done = unacknowledged.subList(0, indexOf(reqSeq, unacknowledged.size()));
    List<Segment> released = List.copyOf(done);
    done.clear();
    expectedAckSeq = reqSeq;
    released.forEach(toRepeat::remove);
    released.forEach(segment -> segment.acknowledged.run());
    return !released.isEmpty();
  }

  void repeatAll() {
    toRepeat.clear();
    toRepeat.addAll(unacknowledged);
  }

  /** The segment that a selective reject names. Throws like {@link #acknowledge}. */
  Segment segment(int txSeq) {
    return unacknowledged.get(indexOf(txSeq, unacknowledged.size() - 1));
  }

  void repeat(Segment segment) {
    toRepeat.add(segment);
  }

  /** Takes the next segment that has to go again. */
  Optional<Segment> nextRepeat() {
    Optional<Segment> next = toRepeat.stream().findFirst();
    next.ifPresent(toRepeat::remove);
    return next;
  }

  /** Cuts a new segment, if there is data and room. */
  Optional<Segment> nextNew() {
    Packet packet = waiting.peek();
    if (packet == null || unacknowledged.size() >= size) {
      return Optional.empty();
    }
    ByteReader rest = packet.rest();
    boolean first = rest.remaining() == packet.length();
    boolean last = rest.remaining() <= mps;
    Part part = first ? (last ? Part.WHOLE : Part.START) : (last ? Part.END : Part.CONTINUATION);
    ByteWriter data = ByteWriter.littleEndian();
    if (part == Part.START) {
      // Stacks differ on whether the length counts towards the MPS, so it does here.
      data.u16(packet.length()).bytes(rest.bytes(Math.max(1, mps - LENGTH_FIELD)));
    } else {
      data.bytes(rest.bytes(Math.min(mps, rest.remaining())));
    }
    if (last) {
      waiting.remove();
    }
    int txSeq = (expectedAckSeq + unacknowledged.size()) % ReliableFrame.SEQUENCES;
    Segment segment =
        new Segment(
            txSeq,
            part,
            data.toArray(),
            packet.priority(),
            last ? packet.acknowledged() : () -> {});
    unacknowledged.add(segment);
    return Optional.of(segment);
  }

  private int indexOf(int sequence, int highest) {
    int index = ReliableFrame.distance(expectedAckSeq, sequence);
    if (index > highest) {
      throw new MalformedPacketException("the number of a frame that is not outstanding");
    }
    return index;
  }
}

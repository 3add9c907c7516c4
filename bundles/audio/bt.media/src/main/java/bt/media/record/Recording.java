package bt.media.record;

import bt.api.Address;
import bt.api.audio.AudioFiles;
import bt.api.audio.AudioSink;
import bt.api.audio.PcmFormat;
import java.io.Closeable;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * Saves the audio of the first device that streams. The profile's thread only queues it; the thread
 * that owns the recording writes it. The file is not touched until audio arrives.
 */
final class Recording implements AudioSink, Closeable {
  /** Some 15 s of SBC packets. */
  private static final int MAX_QUEUED = 1024;

  private record Packet(PcmFormat format, short[] samples) {}

  private final Destination destination;
  private final Duration limit;
  private final BlockingQueue<Packet> queue = new ArrayBlockingQueue<>(MAX_QUEUED);
  private final AtomicReference<@Nullable Address> device = new AtomicReference<>();
  private final AtomicLong droppedPackets = new AtomicLong();
  private AudioFiles.@Nullable Output output;
  private PcmFormat format = PcmFormat.CD;

  /** What was played in other formats before this one. */
  private Duration earlier = Duration.ZERO;

  private long frames;
  private boolean formatChanged;

  Recording(Destination destination, Duration limit) {
    this.destination = destination;
    this.limit = limit;
  }

  @Override
  public void write(Address from, PcmFormat shape, short[] samples) {
    device.compareAndSet(null, from);
    if (from.equals(device.get())
        && samples.length > 0
        && !queue.offer(new Packet(shape, samples.clone()))) {
      droppedPackets.incrementAndGet();
    }
  }

  @Override
  public Duration delay() {
    return destination.delay();
  }

  /** Saves the next packet, and tells whether one came within the time. */
  boolean saveNext(Duration wait) throws IOException, InterruptedException {
    Packet packet = queue.poll(wait.toNanos(), TimeUnit.NANOSECONDS);
    if (packet != null) {
      save(packet);
    }
    return packet != null;
  }

  /** Saves what has arrived, without waiting. */
  void saveQueued() throws IOException {
    List<Packet> packets = new ArrayList<>();
    queue.drainTo(packets);
    for (Packet packet : packets) {
      save(packet);
    }
  }

  /** Whether the file can take no more. */
  boolean isComplete() {
    return formatChanged || (output != null && frames >= format.framesIn(limit.minus(earlier)));
  }

  boolean hasFormatChanged() {
    return formatChanged;
  }

  Optional<Address> device() {
    return Optional.ofNullable(device.get());
  }

  PcmFormat format() {
    return format;
  }

  Duration length() {
    return earlier.plus(format.durationOf(frames));
  }

  long droppedPackets() {
    return droppedPackets.get() + destination.droppedPackets();
  }

  @Override
  public void close() throws IOException {
    if (output != null) {
      output.close();
    }
  }

  private void save(Packet packet) throws IOException {
    if (isComplete()) {
      return;
    }
    if (output != null && destination.isHeard() && !packet.format().equals(format)) {
      output.close();
      output = null;
      earlier = length();
      frames = 0;
    }
    if (output == null) {
      format = packet.format();
      output = destination.open(format);
    }
    formatChanged = !packet.format().equals(format);
    if (!formatChanged) {
      long room = format.framesIn(limit.minus(earlier)) - frames;
      int count = (int) Math.min(packet.samples().length / format.channels(), room);
      output.write(packet.samples(), count);
      frames += count;
    }
  }
}

package bt.itest.interop.harness;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;

/** Joins two channels that carry H5, and damages one frame in a hundred each way. */
public final class NoisyLine {
  private static final byte BORDER = (byte) 0xC0;

  private final AtomicInteger frames = new AtomicInteger();
  private final AtomicInteger damaged = new AtomicInteger();

  /** Runs until either channel ends. */
  public NoisyLine(SocketChannel one, SocketChannel other, long seed) {
    relay(one, other, new Random(seed));
    relay(other, one, new Random(~seed));
  }

  public int frames() {
    return frames.get();
  }

  public int damaged() {
    return damaged.get();
  }

  private void relay(SocketChannel from, SocketChannel to, Random random) {
    Thread thread = new Thread(() -> copy(from, to, random), "noisy-line");
    thread.setDaemon(true);
    thread.start();
  }

  private void copy(SocketChannel from, SocketChannel to, Random random) {
    ByteArrayOutputStream frame = new ByteArrayOutputStream();
    ByteBuffer read = ByteBuffer.allocate(4096);
    try (from;
        to) {
      while (from.read(read.clear()) >= 0) {
        for (read.flip(); read.hasRemaining(); ) {
          byte next = read.get();
          frame.write(next);
          if (next == BORDER && frame.size() > 1) {
            to.write(pass(frame.toByteArray(), random));
            frame.reset();
          }
        }
      }
    } catch (IOException ended) {
      // The test is over, or fails by what it misses.
    }
  }

  /** Flips a bit or loses a byte; a frame's borders are not spared. */
  private ByteBuffer pass(byte[] frame, Random random) {
    frames.incrementAndGet();
    if (random.nextInt(100) != 0) {
      return ByteBuffer.wrap(frame);
    }
    damaged.incrementAndGet();
    int at = random.nextInt(frame.length);
    if (random.nextBoolean()) {
      frame[at] ^= (byte) (1 << random.nextInt(Byte.SIZE));
      return ByteBuffer.wrap(frame);
    }
    System.arraycopy(frame, at + 1, frame, at, frame.length - at - 1);
    return ByteBuffer.wrap(frame, 0, frame.length - 1);
  }
}

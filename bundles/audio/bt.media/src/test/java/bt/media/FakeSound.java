package bt.media;

import bt.api.audio.PcmFormat;
import bt.media.sound.SoundSystem;
import bt.testkit.Await;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;

/** A sound card with one input and one output, whose clock is the test. */
public final class FakeSound implements SoundSystem {
  public final List<String> opened = new CopyOnWriteArrayList<>();
  public final AtomicInteger openLines = new AtomicInteger();

  /** The first channel of all that the output was given. */
  public final List<Integer> written = new CopyOnWriteArrayList<>();

  public final AtomicInteger waiting = new AtomicInteger();

  private final BlockingQueue<Optional<Short>> blocks = new LinkedBlockingQueue<>();
  private final AtomicInteger reads = new AtomicInteger();
  private int blocksGiven;

  /** Lets the input give one block full of a value, and waits until it has been dealt with. */
  public void hear(int... values) {
    Arrays.stream(values).forEach(value -> blocks.add(Optional.of((short) value)));
    blocksGiven += values.length;
    Await.until("the input is read", () -> reads.get() > blocksGiven);
  }

  public void unplug() {
    blocks.add(Optional.empty());
  }

  @Override
  public Input openInput(String name, PcmFormat format, Duration buffer) {
    open(name, format);
    return new Input() {
      @Override
      public int read(short[] samples, int frames) {
        reads.incrementAndGet();
        try {
          Optional<Short> value = blocks.take();
          value.ifPresent(each -> Arrays.fill(samples, each));
          return value.isPresent() ? frames : 0;
        } catch (InterruptedException e) {
          throw new AssertionError(e);
        }
      }

      @Override
      public void close() {
        unplug();
        openLines.decrementAndGet();
      }
    };
  }

  @Override
  public Output openOutput(String name, PcmFormat format, Duration buffer) {
    open(name, format);
    return new Output() {
      @Override
      public int capacity() {
        return (int) format.framesIn(buffer);
      }

      @Override
      public int waiting() {
        return waiting.get();
      }

      @Override
      public int write(short[] samples, int frames) {
        waiting.addAndGet(frames);
        written.addAll(
            IntStream.range(0, frames)
                .mapToObj(i -> (int) samples[i * format.channels()])
                .toList());
        return frames;
      }

      @Override
      public void close() {
        waiting.set(0);
        openLines.decrementAndGet();
      }
    };
  }

  private void open(String name, PcmFormat format) {
    opened.add(name + " " + format.sampleRate());
    openLines.incrementAndGet();
  }
}

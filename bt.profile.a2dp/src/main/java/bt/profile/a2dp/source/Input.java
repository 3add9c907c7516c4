package bt.profile.a2dp.source;

import bt.api.audio.AudioSource;
import bt.api.audio.PcmFormat;
import bt.api.io.Text;
import bt.api.profile.Guarded;
import bt.api.profile.ProfileContext;
import bt.api.state.Kept;
import bt.profile.a2dp.service.Answer;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.nio.ShortBuffer;
import java.util.function.Consumer;

/**
 * An application's audio source, as it last described itself. One that blocks is passed over until
 * it returns. One that fails is set aside until it stops playing or is published anew.
 */
final class Input {
  private static final Logger LOG = System.getLogger(Input.class.getName());
  private static final int LOWEST_RATE = 1_000;
  private static final int HIGHEST_RATE = 768_000;
  private static final int FRAMES_PER_READ = 2048;

  private record Status(boolean playing, PcmFormat format, boolean live) {
    static final Status SILENT = new Status(false, PcmFormat.CD, false);
  }

  private final ProfileContext context;
  private final String name;
  private final Guarded<AudioSource> guard;
  private final Runnable changed;

  /**
   * What the source has handed over. It is the call's until that is answered. If the answer is
   * lost, to the deadline or to an update, the next call finds the samples here.
   */
  private final @Kept ShortBuffer handedOver = ShortBuffer.allocate(2 * FRAMES_PER_READ);

  private @Kept Status status = Status.SILENT;
  private @Kept boolean late;
  private boolean setAside;
  private boolean stale;

  /** Whether a call is under way, in time or not. */
  private boolean busy;

  Input(ProfileContext context, AudioSource source, Runnable changed) {
    this.context = context;
    this.changed = changed;
    name = "the audio source " + source.getClass().getName();
    guard = context.guard(source, name);
  }

  boolean isPlaying() {
    return status.playing() && !late && !setAside;
  }

  boolean isLive() {
    return status.live();
  }

  int sampleRate() {
    return status.format().sampleRate();
  }

  boolean isBusy() {
    return busy;
  }

  /** Has the source describe itself again. */
  void refresh() {
    stale = true;
    if (!busy) {
      ask(0, answered -> changed.run());
    }
  }

  /** Reads once, at most about this many of the feed's frames, and then tells whether any came. */
  void read(Feed feed, int frames, Consumer<Boolean> then) {
    Status before = status;
    ask(
        Math.min(feed.framesAt(sampleRate(), frames), handedOver.capacity() / 2),
        answered -> {
          boolean any = answered && handedOver.position() > 0;
          if (any) {
            feed.add(handedOver.array(), handedOver.position(), before.format());
            handedOver.clear();
          }
          then.accept(any);
          if (!isPlaying() || !status.equals(before)) {
            changed.run();
          }
        });
  }

  private void ask(int frames, Consumer<Boolean> then) {
    busy = true;
    stale = false;
    Status expected = status;
    Answer.ask(
        context,
        guard,
        source -> call(source, expected, handedOver, frames),
        answer -> {
          take(answer);
          then.accept(!late);
          if (stale) {
            refresh();
          }
        });
  }

  /** Runs on any thread. It reads only if the source is as expected, so the format is known. */
  private static Status call(AudioSource source, Status expected, ShortBuffer samples, int frames) {
    if (samples.position() > 0) {
      return expected;
    }
    if (!source.isPlaying()) {
      return Status.SILENT;
    }
    Status present = new Status(true, source.format(), source.isLive());
    int rate = present.format().sampleRate();
    if (rate < LOWEST_RATE || rate > HIGHEST_RATE) {
      throw new IllegalStateException(rate + " Hz is not between 1 and 768 kHz");
    }
    if (frames > 0 && present.equals(expected)) {
      int read = source.read(samples.array(), frames);
      if (read < 0 || read > frames) {
        throw new IllegalStateException("it gave " + read + " frames when asked for " + frames);
      }
      samples.position(read * present.format().channels());
    }
    return present;
  }

  private void take(Answer<Status> answer) {
    late = answer.isLate();
    busy = late;
    if (answer.value() != null) {
      status = answer.value();
      setAside &= status.playing();
    } else if (late) {
      // This call's turn comes when the source returns.
      guard.tell(source -> context.execute(this::returned));
    } else if (!setAside) {
      setAside = true;
      context.count("failed-sources");
      LOG.log(Level.WARNING, name + " is set aside: " + Text.printable("" + answer.thrown()));
    }
  }

  private void returned() {
    busy = false;
    refresh();
  }
}

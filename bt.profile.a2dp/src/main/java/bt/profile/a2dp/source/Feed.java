package bt.profile.a2dp.source;

import bt.api.audio.PcmFormat;
import bt.profile.a2dp.handover.StateReader;
import bt.profile.a2dp.handover.StateWriter;
import org.jspecify.annotations.Nullable;

/** Audio that has been read and converted to a stream's format, and is not yet encoded. */
final class Feed {
  private static final int FRAMES_PER_READ = 2048;

  /** Covers the delay of a codec's filters, which would otherwise keep the last frames. */
  private static final int LEAST_TAIL = 128;

  private final PcmFormat format;
  private final short[] scratch = new short[2 * FRAMES_PER_READ];
  private final SampleQueue queue = new SampleQueue();
  private @Nullable Resampler resampler;
  private int inputRate;

  /** Whether audio has come since the last {@link #finish}. */
  private boolean unfinished;

  Feed(PcmFormat format) {
    this.format = format;
    inputRate = format.sampleRate();
  }

  PcmFormat format() {
    return format;
  }

  int frames() {
    return queue.size() / format.channels();
  }

  /** Whether anything is left to send. */
  boolean holdsAudio() {
    return unfinished || frames() > 0;
  }

  /** Reads once, at most about the given number of frames, and tells whether any came. */
  boolean read(Inputs inputs, Inputs.Input input, int frames) {
    int rate = input.format().sampleRate();
    long needed = ((long) frames * rate + format.sampleRate() - 1) / format.sampleRate();
    int read = inputs.read(input, scratch, (int) Math.min(needed, FRAMES_PER_READ));
    if (read == 0) {
      return false;
    }
    if (rate != inputRate) {
      drainResampler();
      setInputRate(rate);
    }
    remix(read, input.format().channels());
    if (resampler == null) {
      queue.add(scratch, read * format.channels());
    } else {
      resampler.convert(scratch, read, queue);
    }
    unfinished = true;
    return true;
  }

  /** Follows the audio with enough silence for all of it to be heard, in whole packets. */
  void finish(int packetFrames) {
    int silence = 0;
    if (unfinished) {
      unfinished = false;
      drainResampler();
      silence = Math.max(LEAST_TAIL, packetFrames);
    }
    silence += Math.floorMod(-(frames() + silence), packetFrames);
    queue.addSilence(silence * format.channels());
  }

  /** Removes the oldest frames. */
  short[] take(int frames) {
    return queue.take(frames * format.channels());
  }

  void save(StateWriter out) {
    out.int32(inputRate).flag(unfinished);
    queue.save(out);
    if (resampler != null) {
      resampler.save(out);
    }
  }

  void restore(StateReader in) {
    setInputRate(in.int32());
    unfinished = in.flag();
    queue.restore(in);
    if (resampler != null) {
      resampler.restore(in);
    }
  }

  private void setInputRate(int rate) {
    inputRate = rate;
    resampler =
        rate == format.sampleRate()
            ? null
            : new Resampler(rate, format.sampleRate(), format.channels());
  }

  private void drainResampler() {
    if (resampler != null) {
      resampler.drain(queue);
    }
  }

  private void remix(int frames, int channels) {
    if (channels < format.channels()) {
      for (int i = frames - 1; i >= 0; i--) {
        scratch[2 * i + 1] = scratch[i];
        scratch[2 * i] = scratch[i];
      }
    } else if (channels > format.channels()) {
      for (int i = 0; i < frames; i++) {
        scratch[i] = (short) ((scratch[2 * i] + scratch[2 * i + 1]) / 2);
      }
    }
  }
}

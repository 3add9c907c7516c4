package bt.profile.a2dp.source;

import bt.api.audio.PcmFormat;
import bt.api.state.Kept;
import org.jspecify.annotations.Nullable;

/** Audio that has been read and converted to a stream's format, and is not yet sent. */
@Kept
final class Feed {
  /** Covers the delay of a codec's filters, which would otherwise keep the last frames. */
  private static final int LEAST_TAIL = 128;

  private final PcmFormat format;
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

  /** How many frames at another rate give at least this many. */
  int framesAt(int rate, int frames) {
    return (int) (((long) frames * rate + format.sampleRate() - 1) / format.sampleRate());
  }

  /** Takes the first samples of the array, which it may change. It must have room for stereo. */
  void add(short[] samples, int count, PcmFormat from) {
    if (from.sampleRate() != inputRate) {
      drainResampler();
      setInputRate(from.sampleRate());
    }
    int frames = count / from.channels();
    remix(samples, frames, from.channels());
    if (resampler == null) {
      queue.add(samples, frames * format.channels());
    } else {
      resampler.convert(samples, frames, queue);
    }
    unfinished = true;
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

  /** The oldest frames in an array of just their size, which is the spare one if that fits. */
  short[] peek(int frames, short[] spare) {
    int count = frames * format.channels();
    short[] samples = spare.length == count ? spare : new short[count];
    System.arraycopy(queue.array(), 0, samples, 0, count);
    return samples;
  }

  /** Removes the oldest frames. */
  void discard(int frames) {
    queue.discard(frames * format.channels());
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

  private void remix(short[] samples, int frames, int channels) {
    if (channels < format.channels()) {
      for (int i = frames - 1; i >= 0; i--) {
        samples[2 * i + 1] = samples[i];
        samples[2 * i] = samples[i];
      }
    } else if (channels > format.channels()) {
      for (int i = 0; i < frames; i++) {
        samples[i] = (short) ((samples[2 * i] + samples[2 * i + 1]) / 2);
      }
    }
  }
}

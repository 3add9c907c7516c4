package bt.profile.a2dp.source;

import bt.api.audio.AudioSource;
import bt.api.audio.PcmFormat;
import bt.api.io.Text;
import bt.api.profile.ProfileContext;
import bt.api.profile.Services;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The applications' audio sources. One that fails is set aside until it stops playing or is
 * published anew.
 */
final class Inputs {
  private static final Logger LOG = System.getLogger(Inputs.class.getName());
  private static final int LOWEST_RATE = 1_000;
  private static final int HIGHEST_RATE = 768_000;

  /** A source that is playing, as it describes its next read. */
  record Input(AudioSource source, PcmFormat format, boolean live) {}

  private final ProfileContext context;
  private final Services<AudioSource> sources;
  private final Set<AudioSource> setAside = Collections.newSetFromMap(new IdentityHashMap<>());

  Inputs(ProfileContext context, Runnable changed) {
    this.context = context;
    sources =
        context.track(
            AudioSource.class,
            () -> {
              setAside.removeIf(this::deservesAnotherTry);
              changed.run();
            });
  }

  /** The highest ranked source that is playing. */
  @Nullable Input playing() {
    for (AudioSource source : sources.all()) {
      try {
        if (!setAside.contains(source) && source.isPlaying()) {
          PcmFormat format = source.format();
          if (format.sampleRate() >= LOWEST_RATE && format.sampleRate() <= HIGHEST_RATE) {
            return new Input(source, format, source.isLive());
          }
          setAside(source, format.sampleRate() + " Hz is not between 1 and 768 kHz");
        }
      } catch (RuntimeException | LinkageError e) {
        setAside(source, e.toString());
      }
    }
    return null;
  }

  /** Reads as {@link AudioSource#read} does, but gives 0 where that fails. */
  int read(Input input, short[] samples, int frames) {
    try {
      int read = input.source().read(samples, frames);
      if (read >= 0 && read <= frames) {
        return read;
      }
      setAside(input.source(), "it gave " + read + " frames when asked for " + frames);
    } catch (RuntimeException | LinkageError e) {
      setAside(input.source(), e.toString());
    }
    return 0;
  }

  private void setAside(AudioSource source, String why) {
    setAside.add(source);
    context.count("failed-sources");
    LOG.log(
        Level.WARNING,
        "the audio source "
            + source.getClass().getName()
            + " is set aside: "
            + Text.printable(why));
  }

  private boolean deservesAnotherTry(AudioSource source) {
    try {
      return !sources.all().contains(source) || !source.isPlaying();
    } catch (RuntimeException | LinkageError stillBroken) {
      return false;
    }
  }
}

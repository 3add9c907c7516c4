package bt.media.sound;

import bt.api.audio.PcmFormat;
import bt.api.command.Invocation;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;

/** The machine's sound devices. A name is a part of a device's name, or {@value #DEFAULT}. */
public interface SoundSystem {
  String DEFAULT = "default";

  /** An open, running input. */
  interface Input extends AutoCloseable {
    /** Waits for the frames, and returns how many came: fewer only if it was closed or lost. */
    int read(short[] samples, int frames);

    @Override
    void close();
  }

  /** An open, running output. Its sizes are in frames. */
  interface Output extends AutoCloseable {
    int capacity();

    /** What was written and has yet to be played. */
    int waiting();

    /** Returns how many it took: fewer only if it was lost. Waits if there is no room. */
    int write(short[] samples, int frames);

    /** Plays what is waiting first. */
    @Override
    void close();
  }

  Input openInput(String name, PcmFormat format, Duration buffer) throws IOException;

  Output openOutput(String name, PcmFormat format, Duration buffer) throws IOException;

  /** Java Sound, if this Java has it. */
  static SoundSystem ofThisMachine() throws IOException {
    try {
      Class.forName("javax.sound.sampled.AudioSystem", false, SoundSystem.class.getClassLoader());
    } catch (ClassNotFoundException e) {
      throw new IOException(
          "cannot use the sound device: this Java lacks the module java.desktop; run the stack on a full one",
          e);
    }
    return new JavaSound();
  }

  /** Gives the sound system to a user. */
  @FunctionalInterface
  interface Access {
    SoundSystem get() throws IOException;

    /** The stack opens the device as its owner, so it takes the same right as any file. */
    default SoundSystem grantTo(Invocation invocation) throws IOException {
      invocation.resolve(Path.of("the sound device"));
      return get();
    }
  }
}

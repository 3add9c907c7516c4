package bt.api.audio;

import bt.api.Address;
import java.time.Duration;
import org.osgi.annotation.versioning.ConsumerType;

/** Publish one to get the audio that devices stream to us. No method may block. */
@ConsumerType
public interface AudioSink {
  /** The next audio from a device. The array is shared with other sinks: do not change it. */
  void write(Address device, PcmFormat format, short[] samples);

  /** The device has paused or ended its stream. */
  default void stopped(Address device) {}

  /** How long after {@link #write} the audio is heard. The device is told before it streams. */
  default Duration delay() {
    return Duration.ZERO;
  }
}

package bt.api.media;

import bt.api.Watchable;
import org.osgi.annotation.versioning.ConsumerType;

/**
 * Publish one for the loudspeaker behind an audio sink, so that the devices that stream to us can
 * set and follow its volume. Tell the watchers when it changes. No method may block.
 */
@ConsumerType
public interface VolumeControl extends Watchable {
  /** Full volume. */
  int MAX = 127;

  /** From 0, which is silence, to {@value #MAX}. */
  int volume();

  /** Sets the nearest volume that the loudspeaker has. */
  void setVolume(int volume);
}

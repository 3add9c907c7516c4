package bt.api.audio;

import bt.api.Watchable;
import org.osgi.annotation.versioning.ConsumerType;

/**
 * Publish one to send audio to the active device. The stack pulls from the highest ranked source
 * that is playing, at the pace of the audio clock, and converts it to the stream's format. With
 * several adapters, name one with {@link bt.api.adapter.Adapter#ID}.
 *
 * <p>Tell the watchers when {@link #isPlaying} changes. No method may block.
 */
@ConsumerType
public interface AudioSource extends Watchable {
  /** The format of the next {@link #read}. */
  PcmFormat format();

  /** Whether it wants to be read now. */
  boolean isPlaying();

  /**
   * Whether the audio comes from the world and cannot wait. On a link that is too slow, a live
   * source's oldest audio is dropped and counted; any other source is read more slowly.
   */
  default boolean isLive() {
    return false;
  }

  /**
   * Copies the next frames to the start of the array.
   *
   * @return the number of frames copied: fewer than asked, or 0, if no more are ready
   */
  int read(short[] samples, int frames);
}

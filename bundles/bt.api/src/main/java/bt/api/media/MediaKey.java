package bt.api.media;

/** A key on a remote control. Later releases may add more. */
public enum MediaKey {
  PLAY,
  PAUSE,
  STOP,
  NEXT,
  PREVIOUS,
  FAST_FORWARD,
  REWIND
}

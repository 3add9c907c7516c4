package bt.profile.avrcp.wire;

/** The two identifiers that name no item of a list (AVRCP 1.6, 6.7.2). */
public final class Uid {
  /** Whichever track is playing. */
  public static final long PLAYING = 0;

  public static final long NO_TRACK = -1;

  private Uid() {}

  public static boolean isReal(long uid) {
    return uid != PLAYING && uid != NO_TRACK;
  }
}

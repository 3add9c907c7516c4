package bt.profile.avrcp.wire;

import java.util.Optional;
import java.util.stream.Stream;

/** The notifications that we send or ask for (AVRCP 1.6, Appendix H). */
public enum EventId {
  PLAYBACK_STATUS(0x01),
  TRACK(0x02),
  POSITION(0x05),
  SETTINGS(0x08),
  NOW_PLAYING(0x09),
  AVAILABLE_PLAYERS(0x0A),
  ADDRESSED_PLAYER(0x0B),
  UIDS(0x0C),
  VOLUME(0x0D);

  private final int id;

  EventId(int id) {
    this.id = id;
  }

  public static Optional<EventId> of(int id) {
    return Stream.of(values()).filter(event -> event.id == id).findFirst();
  }

  public int id() {
    return id;
  }

  /** Whether AVRCP 1.3 has it. */
  public boolean isOld() {
    return id <= SETTINGS.id;
  }
}

package bt.profile.avrcp.wire;

import bt.api.io.ByteReader;
import java.util.stream.Stream;

/** The lists that we serve or read (AVRCP 1.6, 6.10.1). That of search results is not one. */
public enum Scope {
  PLAYERS(0x00),
  FILE_SYSTEM(0x01),
  NOW_PLAYING(0x03);

  private final int id;

  Scope(int id) {
    this.id = id;
  }

  public static Scope read(ByteReader in) {
    int id = in.u8();
    return Stream.of(values())
        .filter(scope -> scope.id == id)
        .findFirst()
        .orElseThrow(() -> new Rejection(ErrorStatus.INVALID_SCOPE));
  }

  public int id() {
    return id;
  }
}

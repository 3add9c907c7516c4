package bt.console.command.discovery;

import static java.nio.charset.StandardCharsets.UTF_8;

import bt.api.io.Text;
import bt.api.le.AdvertisingData;
import java.util.Optional;

/** Fields and a name, shared out between an advertisement and its scan response. */
record AdvertLayout(AdvertisingData data, AdvertisingData scanResponse) {
  private static final int LEGACY_SIZE = 31;
  private static final int EXTENDED_SIZE = 251;
  private static final int FLAGS_SIZE = 3;
  private static final int FIELD_HEAD = 2;
  private static final int SHORTENED_NAME = 0x08;

  /** The name never forces extended advertising, which older scanners do not hear. */
  static AdvertLayout of(AdvertisingData fields, String name, boolean connectable) {
    int used = fields.size() + (connectable ? FLAGS_SIZE : 0);
    if (used > LEGACY_SIZE) {
      return new AdvertLayout(
          fields.plus(field(name, EXTENDED_SIZE - used)), AdvertisingData.EMPTY);
    }
    AdvertisingData named = field(name, LEGACY_SIZE);
    return used + named.size() <= LEGACY_SIZE
        ? new AdvertLayout(fields.plus(named), AdvertisingData.EMPTY)
        : new AdvertLayout(fields, named);
  }

  /** The name as scanners get it. */
  Optional<String> name() {
    return data.plus(scanResponse).name();
  }

  private static AdvertisingData field(String name, int room) {
    byte[] fitting = Text.toUtf8(name, Math.max(0, room - FIELD_HEAD));
    if (fitting.length == 0) {
      return AdvertisingData.EMPTY;
    }
    return fitting.length == name.getBytes(UTF_8).length
        ? AdvertisingData.EMPTY.withName(name)
        : AdvertisingData.EMPTY.withField(SHORTENED_NAME, fitting);
  }
}

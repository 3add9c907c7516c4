package bt.profile.avrcp.wire;

import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.media.PlayMode;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** The player application settings that a {@link PlayMode} holds (AVRCP 1.6, Appendix F). */
public enum Setting {
  REPEAT(0x02),
  SHUFFLE(0x03);

  private static final int OFF = 1;
  private static final int REPEAT_ONE = 2;
  private static final int REPEAT_ALL = 3;
  private static final int REPEAT_GROUP = 4;
  private static final int SHUFFLE_ALL = 2;
  private static final int SHUFFLE_GROUP = 3;

  private final int id;

  Setting(int id) {
    this.id = id;
  }

  public static Optional<Setting> of(int id) {
    return Stream.of(values()).filter(setting -> setting.id == id).findFirst();
  }

  public int id() {
    return id;
  }

  /** The values that our players take. */
  public List<Integer> offered() {
    return this == REPEAT ? List.of(OFF, REPEAT_ONE, REPEAT_ALL) : List.of(OFF, SHUFFLE_ALL);
  }

  public int valueIn(PlayMode mode) {
    if (this == SHUFFLE) {
      return mode.shuffle() ? SHUFFLE_ALL : OFF;
    }
    return switch (mode.repeat()) {
      case OFF -> OFF;
      case ONE -> REPEAT_ONE;
      case ALL -> REPEAT_ALL;
    };
  }

  /** The mode with these values. */
  public static PlayMode applyAll(PlayMode base, Map<Setting, Integer> values) {
    PlayMode mode = base;
    for (Map.Entry<Setting, Integer> entry : values.entrySet()) {
      mode = entry.getKey().apply(mode, entry.getValue());
    }
    return mode;
  }

  /** A device's repeat or shuffle of a group counts as that of all. */
  private PlayMode apply(PlayMode mode, int value) {
    if (this == SHUFFLE) {
      return new PlayMode(mode.repeat(), value == SHUFFLE_ALL || value == SHUFFLE_GROUP);
    }
    PlayMode.Repeat repeat =
        switch (value) {
          case REPEAT_ONE -> PlayMode.Repeat.ONE;
          case REPEAT_ALL, REPEAT_GROUP -> PlayMode.Repeat.ALL;
          default -> PlayMode.Repeat.OFF;
        };
    return new PlayMode(repeat, mode.shuffle());
  }

  /** A count, then that many bytes. */
  public static List<Integer> readList(ByteReader in) {
    return Stream.generate(in::u8).limit(in.u8()).toList();
  }

  public static byte[] writeList(List<Integer> values) {
    ByteWriter out = ByteWriter.bigEndian().u8(values.size());
    values.forEach(out::u8);
    return out.toArray();
  }

  /** The settings that we know in a list of ids. */
  public static List<Setting> readIds(ByteReader in) {
    return readList(in).stream().flatMap(id -> of(id).stream()).distinct().toList();
  }

  public static byte[] writeIds(List<Setting> settings) {
    return writeList(settings.stream().map(Setting::id).toList());
  }

  /** The settings that we know in a list of ids and values. */
  public static Map<Setting, Integer> readValues(ByteReader in) {
    Map<Setting, Integer> values = new EnumMap<>(Setting.class);
    for (int left = in.u8(); left > 0; left--) {
      Optional<Setting> setting = of(in.u8());
      int value = in.u8();
      setting.ifPresent(known -> values.put(known, value));
    }
    return values;
  }

  public static byte[] writeValues(List<Setting> settings, PlayMode mode) {
    ByteWriter out = ByteWriter.bigEndian().u8(settings.size());
    settings.forEach(setting -> out.u8(setting.id).u8(setting.valueIn(mode)));
    return out.toArray();
  }
}

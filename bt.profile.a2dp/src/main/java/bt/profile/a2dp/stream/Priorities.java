package bt.profile.a2dp.stream;

import bt.api.Settings;
import bt.api.audio.AudioCodec;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;

/** The setting that orders the codecs, and can leave optional ones out. */
public record Priorities(List<String> names) {
  public static final String OTHERS = "*";

  static final String KEY = "a2dp.codecs";

  public static Priorities of(Settings settings) {
    List<String> names =
        Pattern.compile("[,\\s]+")
            .splitAsStream(settings.get(KEY).orElse("").toLowerCase(Locale.ROOT))
            .filter(name -> !name.isEmpty())
            .toList();
    return new Priorities(names.isEmpty() ? List.of(OTHERS) : names);
  }

  /** SBC is mandatory (A2DP 1.4, 4.2), so it cannot be left out. */
  boolean allows(AudioCodec codec) {
    return placeOf(codec) < names.size() || codec.type() == Endpoints.SBC;
  }

  /** The lower, the sooner it is tried. */
  int placeOf(AudioCodec codec) {
    int named = names.indexOf(codec.name().toLowerCase(Locale.ROOT));
    int place = named >= 0 ? named : names.indexOf(OTHERS);
    return place >= 0 ? place : names.size();
  }
}

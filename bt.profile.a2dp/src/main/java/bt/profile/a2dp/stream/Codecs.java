package bt.profile.a2dp.stream;

import bt.api.BluetoothException;
import bt.api.Settings;
import bt.api.audio.AudioCodec;
import bt.api.profile.ProfileContext;
import bt.api.state.Kept;
import bt.api.state.KeptMap;
import bt.profile.a2dp.service.ServiceKey;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The installed codecs. Of those that share a name, the highest ranked counts. */
final class Codecs {
  private static final String SETTING = "a2dp.codecs";
  private static final String OTHERS = "*";

  private final Runnable changed;
  private final Settings settings;
  private final @Kept KeptMap<ServiceKey<AudioCodec>, Codec> installed;
  private final @Kept Map<String, Codec> byName = new LinkedHashMap<>();

  /** Peers cache identifiers, so a codec keeps its pair, and SBC's are always 1 and 2. */
  private final @Kept List<String> numbered = new ArrayList<>(List.of("sbc"));

  Codecs(ProfileContext context, Runnable changed) {
    this.changed = changed;
    settings = context.adapter().settings();
    installed = new KeptMap<>(key -> new Codec(context, key.service(), this::refresh));
    ServiceKey.track(context, AudioCodec.class, installed, this::refresh);
  }

  /** The names in the setting that orders the codecs, and can leave optional ones out. */
  List<String> priorities() {
    List<String> names =
        Pattern.compile("[,\\s]+")
            .splitAsStream(settings.get(SETTING).orElse("").toLowerCase(Locale.ROOT))
            .filter(name -> !name.isEmpty())
            .toList();
    return names.isEmpty() ? List.of(OTHERS) : names;
  }

  /** Those that a new stream may use, the best first. */
  List<Codec> usable() {
    List<String> priorities = priorities();
    return byName.values().stream()
        .filter(codec -> placeOf(codec, priorities) < priorities.size() || codec.isMandatory())
        .sorted(Comparator.comparingInt(codec -> placeOf(codec, priorities)))
        .toList();
  }

  /** Also one that the priorities leave out, as a stream may be older than they are. */
  @Nullable Codec named(String name) {
    return byName.get(name);
  }

  /** Why no new stream can have this codec, whose name is in lower case. */
  Optional<BluetoothException> absenceOf(String name) {
    List<String> usable =
        usable().stream().map(codec -> codec.name().toLowerCase(Locale.ROOT)).toList();
    if (usable.contains(name)) {
      return Optional.empty();
    }
    String cause =
        byName.keySet().stream().anyMatch(name::equalsIgnoreCase)
            ? "the setting " + SETTING + " leaves out " + name
            : "no codec '" + name + "' is installed";
    return Optional.of(
        new BluetoothException(
            BluetoothException.Reason.UNSUPPORTED,
            cause + "; choose from: " + String.join(", ", usable)));
  }

  private void refresh() {
    byName.clear();
    for (Codec codec : installed.values()) {
      codec.identify(this::numberOf);
      if (codec.hasEndpoints()) {
        byName.putIfAbsent(codec.name(), codec);
      }
    }
    changed.run();
  }

  private static int placeOf(Codec codec, List<String> priorities) {
    int named = priorities.indexOf(codec.name().toLowerCase(Locale.ROOT));
    int place = named >= 0 ? named : priorities.indexOf(OTHERS);
    return place >= 0 ? place : priorities.size();
  }

  private int numberOf(String name) {
    if (!numbered.contains(name)) {
      numbered.add(name);
    }
    return numbered.indexOf(name);
  }
}

package bt.radio.air.chip;

import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What kind of controller to be: a dual-mode 5.4 one, less what the options take away. */
public record Model(Set<Option> options) {
  public static final Model DUAL_MODE = new Model(Set.of());

  /** Something that a controller lacks. */
  public enum Option {
    LE_ONLY,
    CLASSIC_ONLY,
    NO_SSP,
    LEGACY_ADVERTISING,
    NO_ADDRESS;

    String spelling() {
      return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
  }

  public Model {
    options = Set.copyOf(options);
  }

  /** Reads options as users spell them, or throws {@link IllegalArgumentException}. */
  public static Model parse(List<String> words) {
    Model model = new Model(words.stream().map(Model::option).collect(Collectors.toSet()));
    if (!model.classic() && !model.le()) {
      throw new IllegalArgumentException(
          "le-only and no-address rule out classic-only and no-ssp; leave one side out");
    }
    return model;
  }

  private static Option option(String word) {
    List<String> known = Stream.of(Option.values()).map(Option::spelling).toList();
    int index = known.indexOf(word.strip().toLowerCase(Locale.ROOT));
    if (index < 0) {
      throw new IllegalArgumentException(
          "there is no option '" + word + "'; use " + String.join(", ", known));
    }
    return Option.values()[index];
  }

  public boolean classic() {
    return !options.contains(Option.LE_ONLY) && hasAddress();
  }

  public boolean le() {
    return !options.contains(Option.CLASSIC_ONLY) && modern();
  }

  /** False for a 2.0 controller. */
  public boolean modern() {
    return !options.contains(Option.NO_SSP);
  }

  public boolean extendedAdvertising() {
    return !options.contains(Option.LEGACY_ADVERTISING);
  }

  public boolean hasAddress() {
    return !options.contains(Option.NO_ADDRESS);
  }

  /** The assigned number of Core 5.4, or of 2.0. */
  int version() {
    return modern() ? 0x0D : 0x03;
  }
}

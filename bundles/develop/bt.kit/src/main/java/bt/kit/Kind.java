package bt.kit;

import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/** The kinds of project. Each has a folder of templates. */
enum Kind {
  PROFILE("Profile", "Client", "Connections", "Request", "Command", "ProfileTest"),
  GATT_SERVICE("Profile", "Service", "Advertisement", "ServiceTest");

  @SuppressWarnings("ImmutableEnumChecker") // List.of makes an immutable list.
  private final List<String> classes;

  Kind(String... classes) {
    this.classes = List.of(classes);
  }

  static Optional<Kind> named(String word) {
    String spelled = word.strip().replace('_', '-');
    return Stream.of(values()).filter(kind -> kind.word().equalsIgnoreCase(spelled)).findFirst();
  }

  String word() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  /** What follows {@link ProjectName#type} in the names of its classes. */
  List<String> classes() {
    return classes;
  }
}

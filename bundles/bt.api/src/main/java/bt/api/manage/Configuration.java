package bt.api.manage;

import bt.api.adapter.Caller;
import bt.api.adapter.Right;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.osgi.annotation.versioning.ProviderType;

/**
 * An adapter's settings, in bt.conf and in force. The console publishes one for the adapter that
 * {@code bt run} makes. Its calls block, and need the right to use. They act for the current user,
 * but the owner's changes are for all users. What is refused throws {@link
 * bt.api.BluetoothException}.
 */
@ProviderType
public interface Configuration {
  /** What a value holds. Later releases may add types. */
  enum ValueType {
    TEXT,
    SECRET,
    BOOLEAN,
    INTEGER,
    DECIMAL
  }

  /** The least and the greatest whole number that a setting takes. */
  record Range(long min, long max) {}

  /**
   * What a setting takes, as its bundle declares.
   *
   * @param isList whether it takes several values, with commas between them
   * @param options the only values that it takes, unless there are none
   * @param right what a change needs
   */
  record Form(
      ValueType type, boolean isList, List<String> options, Optional<Range> range, Right right) {}

  /**
   * One setting.
   *
   * @param value the one in force, which may be the default
   * @param user whose own value that is, unless all users share it
   * @param hidden whether the value is left out, as a secret is without the right to administer
   */
  record Setting(
      String key,
      Optional<String> value,
      Optional<String> defaultValue,
      Optional<String> user,
      boolean hidden,
      String description,
      Form form) {}

  /** As {@link bt.api.adapter.Adapter#actingFor}. */
  Configuration actingFor(Caller caller);

  /** The same for this user's own values or, if it is empty, for those that all users share. */
  Configuration forUser(Optional<String> user);

  /** The same, with its warnings sent here and not to the log. */
  Configuration warningTo(Consumer<String> warnings);

  /** Each setting that is declared or set, in the order of their keys. */
  List<Setting> list() throws IOException;

  /** One setting. A hidden one is refused. */
  Setting get(String key) throws IOException;

  /**
   * Checks and stores a value, and returns once a running adapter has it.
   *
   * @param folder where a relative path in the value starts; the empty path is the home
   */
  void set(String key, String value, Path folder) throws IOException, InterruptedException;

  /** Returns a setting to its default, or a user's own to the shared value. */
  void unset(String key) throws IOException, InterruptedException;
}

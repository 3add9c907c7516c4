package bt.api.adapter;

import bt.api.BluetoothException;
import java.util.Locale;
import java.util.Set;

/**
 * Who asks the stack for something.
 *
 * @param name for people and logs, such as {@code bundle com.acme.app} or {@code user alice}
 */
public record Caller(String name, Set<Right> rights) {
  public Caller {
    rights = Set.copyOf(rights);
  }

  /** Throws a {@link BluetoothException} that names the right, unless the caller has it. */
  public void require(Right right) {
    if (!rights.contains(right)) {
      throw new BluetoothException(
          BluetoothException.Reason.REFUSED,
          "%s lacks the right to %s".formatted(name, right.name().toLowerCase(Locale.ROOT)));
    }
  }
}

package bt.console;

import bt.api.adapter.Caller;
import bt.api.adapter.Right;
import java.util.Set;
import java.util.function.Supplier;

/**
 * Whoever has connected.
 *
 * @param isOwner whether that is the stack's own user or root
 * @param rights what they may do now; it may block
 */
record Client(String user, boolean isOwner, Supplier<Set<Right>> rights) {
  static Client owner(String user) {
    return new Client(user, true, () -> Set.of(Right.values()));
  }

  /** The user of this process. */
  static Client self() {
    return owner(System.getProperty("user.name"));
  }

  Caller asCaller() {
    return new Caller("user " + user, rights.get());
  }
}

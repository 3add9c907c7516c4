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
record Visitor(String user, boolean isOwner, Supplier<Set<Right>> rights) {
  static Visitor owner(String user) {
    return new Visitor(user, true, () -> Set.of(Right.values()));
  }

  /** The user of this process. */
  static Visitor self() {
    return owner(System.getProperty("user.name"));
  }

  Caller asCaller() {
    return new Caller("user " + user, rights.get());
  }
}

package bt.console;

import bt.api.Registration;
import bt.api.adapter.Right;
import bt.api.command.Command;
import bt.api.command.Invocation;
import java.util.Optional;
import java.util.SortedSet;
import java.util.function.Function;

/** Where the dispatcher finds commands. */
interface Commands {
  /** Whether a command needs a running stack. */
  enum Need {
    STACK,
    /** It uses the stack if there is one. */
    EITHER,
    /** It runs in the user's own process. */
    STANDALONE
  }

  /**
   * A fresh instance of a command, which holds services until it is closed.
   *
   * @param right what its caller must have
   * @param invocation makes its one invocation
   */
  record Instance(
      Command command,
      Need need,
      Right right,
      Function<Session, Invocation> invocation,
      Registration release)
      implements Registration {
    @Override
    public void close() {
      release.close();
    }
  }

  SortedSet<String> names();

  Optional<Instance> create(String name);

  /** Whether this framework is a running stack, and not a throw-away one. */
  boolean isStack();

  /** The user's home folder. */
  String home();

  String version();
}

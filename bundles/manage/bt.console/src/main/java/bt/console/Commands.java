package bt.console;

import bt.api.Registration;
import bt.api.adapter.Right;
import bt.api.command.Command;
import bt.api.command.Invocation;
import java.util.Optional;
import java.util.SortedSet;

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

  /** A fresh instance of a command, and what it borrows until it is closed. */
  interface Loan extends Registration {
    Command command();

    Need need();

    /** What its caller must have. */
    Right right();

    /** Makes the instance's one invocation. */
    Invocation invocation(Session session);
  }

  SortedSet<String> names();

  Optional<Loan> borrow(String name);

  /** Whether this framework is a running stack, and not a throw-away one. */
  boolean isStack();

  /** The user's home folder. */
  String home();

  String version();
}

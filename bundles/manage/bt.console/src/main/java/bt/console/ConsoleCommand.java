package bt.console;

import java.util.List;

/** What the console's own commands and its dispatcher agree on, beyond the API. */
public final class ConsoleCommand {
  /** The service property of a command that uses the stack if there is one, and runs anyway. */
  public static final String STACK_OPTIONAL = "bt.console.stack.optional";

  private ConsoleCommand() {}

  /** An invocation whose user may be looking at a screen. */
  public interface Display {
    /** Whether standard output and standard error are both terminals. */
    boolean canDraw();

    /**
     * Shows several lines in place of the progress line. The client cuts them to the terminal's
     * width, and leaves out those before the last for which there is no room.
     */
    void draw(List<String> lines);
  }

  /** An invocation whose user may be at a keyboard. */
  public interface Dialog {
    /** Whether standard input and standard error are both terminals. */
    boolean canAsk();

    /** Writes a question to standard error, and leaves the cursor behind it. */
    void prompt(String question);
  }
}

package bt.console;

/** What the console's own commands and its dispatcher agree on, beyond the API. */
public final class ConsoleCommand {
  /** The service property of a command that uses the stack if there is one, and runs anyway. */
  public static final String STACK_OPTIONAL = "bt.console.stack.optional";

  private ConsoleCommand() {}

  /** An invocation whose user may be at a keyboard. */
  public interface Dialog {
    /** Whether standard input and standard error are both terminals. */
    boolean canAsk();

    /** Writes a question to standard error, and leaves the cursor behind it. */
    void prompt(String question);
  }
}

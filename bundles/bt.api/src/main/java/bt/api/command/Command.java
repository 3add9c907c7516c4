package bt.api.command;

import java.io.IOException;
import org.osgi.annotation.versioning.ConsumerType;

/**
 * A command of {@code bt}: a picocli class, published as a service of prototype scope so that each
 * use fills a fresh instance. Give it the service property {@value #NAME}. A command with
 * subcommands has this interface on each of them.
 *
 * <p>It runs on a thread of its own and may block. The thread is interrupted when the user goes
 * away. A {@link bt.api.BluetoothException} or {@link IOException} ends it with its message, on one
 * line, and exit status 1.
 */
@ConsumerType
public interface Command {
  /** The service property with the command's name. */
  String NAME = "bt.command";

  /**
   * The service property, {@code true} or absent, of a command that needs no running stack. It then
   * runs in the user's own process, in a framework without an adapter.
   */
  String STANDALONE = "bt.command.standalone";

  /**
   * The service property with the {@link bt.api.adapter.Right} without which the command's
   * arguments are not even parsed: {@code use}, {@code administer} or {@code install}. Absent, it
   * is {@code administer}; any other value counts as {@code install}.
   */
  String RIGHT = "bt.command.right";

  void run(Invocation invocation) throws IOException, InterruptedException;
}

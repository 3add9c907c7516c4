package bt.console.command.adapter;

import bt.console.command.Numbers;
import java.time.Duration;
import picocli.CommandLine.Option;

/** How long a command keeps something going. */
final class RunTime {
  @Option(
      names = "--seconds",
      paramLabel = "N",
      converter = Numbers.Seconds.class,
      description = "End after this time. Default: when interrupted.")
  Duration length = Numbers.NO_END;

  /** Returns when the time is up, or at an interrupt. */
  void sitOut() {
    try {
      Thread.sleep(length.toMillis());
    } catch (InterruptedException e) {
      // That is the usual way to end it.
    }
  }
}

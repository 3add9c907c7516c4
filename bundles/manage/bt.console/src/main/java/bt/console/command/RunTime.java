package bt.console.command;

import java.time.Duration;
import picocli.CommandLine.Option;

/** How long a command keeps something going. */
public final class RunTime {
  @Option(
      names = "--seconds",
      paramLabel = "N",
      converter = Numbers.Seconds.class,
      description = "End after this time. Default: when interrupted.")
  private Duration length = Numbers.NO_END;

  public Duration length() {
    return length;
  }

  /** Returns when the time is up, or at an interrupt. */
  public void sitOut() {
    try {
      Thread.sleep(length.toMillis());
    } catch (InterruptedException e) {
      // That is the usual way to end it.
    }
  }
}

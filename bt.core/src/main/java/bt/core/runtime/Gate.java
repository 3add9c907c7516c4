package bt.core.runtime;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** An executor that can hold its tasks back until it is opened. Safe on any thread. */
public final class Gate implements Executor {
  private final Executor target;
  private @Nullable List<Runnable> held;

  public Gate(Executor target, boolean shut) {
    this.target = target;
    this.held = shut ? new ArrayList<>() : null;
  }

  @Override
  public synchronized void execute(Runnable task) {
    if (held != null) {
      held.add(task);
    } else {
      target.execute(task);
    }
  }

  /** Lets the held tasks through, in order, by the given way. */
  public synchronized void open(Executor way) {
    List<Runnable> tasks = held != null ? held : List.of();
    held = null;
    tasks.forEach(way::execute);
  }
}

package bt.launcher;

import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * Turns SIGINT, SIGTERM and SIGHUP into a request to stop. A shutdown hook would not do: the JVM
 * runs jSerialComm's hook beside it, which closes the port before the adapter is off.
 */
final class Signals implements InvocationHandler {
  private static final int PATIENCE_SECONDS = 30;

  /** A signal to a process group can arrive twice: directly, and passed on by a parent. */
  private static final long ECHO_NANOS = TimeUnit.SECONDS.toNanos(1);

  private final CompletableFuture<Void> installed = new CompletableFuture<>();
  private final CompletableFuture<Void> stop = new CompletableFuture<>();
  private final AtomicReference<@Nullable Long> first = new AtomicReference<>();

  private Signals() {}

  /** Begins on another thread, as it takes about as long as connecting to a stack. */
  static Signals install() {
    Signals signals = new Signals();
    new Thread(signals::takeOver, "bt-signals").start();
    return signals;
  }

  /** Completes at the first signal. Another one, or too long a wait, ends the JVM. */
  CompletableFuture<Void> stop() {
    installed.join();
    return stop;
  }

  private void takeOver() {
    try {
      // The module jdk.unsupported keeps these for this purpose, but javac warns of any mention.
      Class<?> signal = Class.forName("sun.misc.Signal");
      Class<?> handler = Class.forName("sun.misc.SignalHandler");
      Object proxy =
          Proxy.newProxyInstance(Signals.class.getClassLoader(), new Class<?>[] {handler}, this);
      for (String name : List.of("INT", "TERM", "HUP")) {
        signal
            .getMethod("handle", signal, handler)
            .invoke(null, signal.getConstructor(String.class).newInstance(name), proxy);
      }
    } catch (ReflectiveOperationException e) {
      Terminal.STANDARD.complain("warning: this Java cannot stop cleanly on a signal: " + e);
    } finally {
      installed.complete(null);
    }
  }

  @Override
  public @Nullable Object invoke(Object proxy, Method method, Object[] arguments) {
    Long earlier = first.compareAndExchange(null, System.nanoTime());
    if (earlier == null) {
      CompletableFuture.delayedExecutor(PATIENCE_SECONDS, TimeUnit.SECONDS).execute(Signals::quit);
      stop.complete(null);
    } else if (System.nanoTime() - earlier > ECHO_NANOS) {
      quit();
    }
    return null;
  }

  private static void quit() {
    Terminal.STANDARD.progress("");
    Terminal.STANDARD.complain("stopped without waiting for the command to finish");
    System.exit(Main.FAILED);
  }
}

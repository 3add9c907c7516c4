package bt.launcher;

import bt.deploy.store.BundleJar;
import bt.deploy.store.Phase;
import bt.deploy.store.TimeLimit;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.apache.felix.framework.FrameworkFactory;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.BundleException;
import org.osgi.framework.Constants;
import org.osgi.framework.FrameworkEvent;
import org.osgi.framework.InvalidSyntaxException;
import org.osgi.framework.ServiceReference;
import org.osgi.framework.SynchronousBundleListener;
import org.osgi.framework.launch.Framework;
import org.osgi.framework.startlevel.BundleStartLevel;
import org.osgi.framework.startlevel.FrameworkStartLevel;

/** One running framework. */
final class Felix {
  static final String CONSOLE = "bt.console";

  private static final int STOP_MILLIS = 25_000;

  // The console starts last, when every command is there, and stops first.
  private static final int CONSOLE_LEVEL = Phase.APPLICATIONS.level() + 1;

  final BundleContext context;
  final TimeLimit limit;
  private final Logger log = System.getLogger(Felix.class.getName());
  private final Framework framework;

  Felix(Map<String, String> given, Path cache) throws BundleException {
    Map<String, String> properties = new HashMap<>(given);
    properties.put(Constants.FRAMEWORK_STORAGE, cache.toString());
    properties.put(
        Constants.FRAMEWORK_BEGINNING_STARTLEVEL, String.valueOf(Phase.PLATFORM.level()));
    // An update starts beside the version that runs.
    properties.put(Constants.FRAMEWORK_BSNVERSION, Constants.FRAMEWORK_BSNVERSION_MULTIPLE);
    properties.put("felix.startlevel.bundle", String.valueOf(Phase.APPLICATIONS.level()));
    properties.put("felix.service.urlhandlers", "false");
    properties.put("felix.bootdelegation.implicit", "false");
    // For so few bundles, its threads cost more than they save.
    properties.put("felix.resolver.parallelism", "1");
    properties.put("felix.log.level", Log.isDebug() ? "2" : "0");
    // Declarative Services would wait a minute to stop a bundle whose component hangs.
    properties.put("ds.stop.timeout.milliseconds", "1000");
    framework = new FrameworkFactory().newFramework(properties);
    framework.init();
    context = framework.getBundleContext();
    limit = TimeLimit.of(context);
    context.addFrameworkListener(this::logError);
    ServiceUsageLeak.dropOnUninstall(framework);
    framework.start();
  }

  /** The framework tells only its listeners of a bundle whose listener or factory throws. */
  private void logError(FrameworkEvent event) {
    if (event.getType() == FrameworkEvent.ERROR) {
      Throwable failure = event.getThrowable();
      log.log(
          Level.WARNING,
          event.getBundle().getSymbolicName() + " failed",
          failure instanceof BundleException && failure.getCause() != null
              ? failure.getCause()
              : failure);
    }
  }

  static int level(BundleJar jar) {
    return jar.name().equals(CONSOLE) ? CONSOLE_LEVEL : Phase.of(jar).level();
  }

  /** Raises the start level. That starts nothing: the caller does, so as to time and limit each. */
  void reach(int level) {
    FrameworkStartLevel levels = framework.adapt(FrameworkStartLevel.class);
    if (levels.getStartLevel() < level) {
      CompletableFuture<Void> reached = new CompletableFuture<>();
      levels.setStartLevel(level, event -> reached.complete(null));
      // The rise would start a bundle that another has installed, and that may hang.
      reached.completeOnTimeout(null, STOP_MILLIS, TimeUnit.MILLISECONDS).join();
    }
  }

  Bundle install(BundleJar jar) throws BundleException {
    Bundle bundle = context.installBundle(jar.location());
    bundle.adapt(BundleStartLevel.class).setStartLevel(level(jar));
    return bundle;
  }

  /** The highest ranked service with a property, given as KEY=VALUE. */
  @SuppressWarnings("unchecked") // The property stands for the type and its arguments.
  <T> Optional<T> service(String property) {
    try {
      ServiceReference<?>[] found = context.getAllServiceReferences(null, "(" + property + ")");
      return Optional.ofNullable(
          found == null ? null : (T) context.getService(Collections.max(List.of(found))));
    } catch (InvalidSyntaxException e) {
      throw new IllegalArgumentException(property, e);
    }
  }

  /** Completes when a bundle has begun to stop the framework. */
  CompletableFuture<Void> stopping() {
    CompletableFuture<Void> stopping = new CompletableFuture<>();
    context.addBundleListener(
        (SynchronousBundleListener)
            event -> {
              if (framework.getState() != Bundle.ACTIVE) {
                stopping.complete(null);
              }
            });
    return stopping;
  }

  void stop() {
    try {
      if (framework.getState() == Bundle.ACTIVE) {
        List<Bundle> bundles = Stream.of(context.getBundles()).skip(1).toList();
        boolean hangs =
            bundles.stream()
                .anyMatch(each -> (each.getState() & (Bundle.STARTING | Bundle.STOPPING)) != 0);
        framework.stop();
        if (hangs) {
          stopOneByOne(bundles);
          return;
        }
      }
      if (framework.waitForStop(STOP_MILLIS).getType() == FrameworkEvent.WAIT_TIMEDOUT) {
        log.log(
            Level.WARNING,
            "a bundle has not stopped in " + STOP_MILLIS / 1000 + " s; leaving without it");
      }
    } catch (BundleException e) {
      log.log(Level.WARNING, "the framework did not stop cleanly", e);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  /** Felix waits for ever at a bundle that hangs, and would never get to the ones after it. */
  private void stopOneByOne(List<Bundle> bundles) {
    TimeLimit patience = new TimeLimit(Duration.ofMillis(STOP_MILLIS));
    Comparator<Bundle> order =
        Comparator.<Bundle>comparingInt(
                bundle -> bundle.adapt(BundleStartLevel.class).getStartLevel())
            .thenComparing(Bundle::getBundleId);
    List<Bundle> active =
        bundles.stream()
            .filter(
                each -> each.getState() == Bundle.ACTIVE || CONSOLE.equals(each.getSymbolicName()))
            .sorted(order.reversed())
            .toList();
    for (Bundle bundle : active) {
      patience
          .run("stop", bundle::stop)
          .ifPresent(why -> log.log(Level.DEBUG, bundle + ": " + why));
    }
  }
}

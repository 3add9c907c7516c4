package bt.itest.benchmark;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.ServiceLoader;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleException;
import org.osgi.framework.Constants;
import org.osgi.framework.launch.Framework;
import org.osgi.framework.launch.FrameworkFactory;

/** Felix with Declarative Services and Configuration Admin, and nothing else. */
public final class BareFelix {
  static final String READY = "Felix is ready";

  private static final String[] BUNDLES = {
    "org.osgi.util.function",
    "org.osgi.util.promise",
    "org.osgi.service.component",
    "org.apache.felix.configadmin",
    "org.apache.felix.scr"
  };

  private BareFelix() {}

  /** The arguments are a folder for the cache, and the distribution's folder of bundles. */
  public static void main(String[] arguments) throws BundleException, InterruptedException {
    Framework framework =
        ServiceLoader.load(FrameworkFactory.class)
            .iterator()
            .next()
            .newFramework(
                Map.of(
                    Constants.FRAMEWORK_STORAGE,
                    arguments[0],
                    Constants.FRAMEWORK_STORAGE_CLEAN,
                    Constants.FRAMEWORK_STORAGE_CLEAN_ONFIRSTINIT,
                    "felix.service.urlhandlers",
                    "false",
                    "felix.resolver.parallelism",
                    "1"));
    framework.start();
    List<Bundle> bundles = new ArrayList<>();
    for (String name : BUNDLES) {
      bundles.add(
          framework
              .getBundleContext()
              .installBundle(Path.of(arguments[1], name + ".jar").toUri().toString()));
    }
    for (Bundle bundle : bundles) {
      bundle.start();
    }
    System.err.println(READY);
    framework.waitForStop(0);
  }
}

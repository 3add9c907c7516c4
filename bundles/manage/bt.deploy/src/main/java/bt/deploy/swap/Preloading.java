package bt.deploy.swap;

import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import org.osgi.framework.Bundle;
import org.osgi.framework.wiring.BundleWiring;

/** Loads a bundle's classes ahead of a handover, so that the pause does not include that. */
final class Preloading {
  private static final Logger LOG = System.getLogger(Preloading.class.getName());

  private Preloading() {}

  static void load(Bundle bundle) {
    BundleWiring wiring = bundle.adapt(BundleWiring.class);
    int options = BundleWiring.LISTRESOURCES_LOCAL | BundleWiring.LISTRESOURCES_RECURSE;
    for (String file : wiring.listResources("/", "*.class", options)) {
      try {
        // Reflection has the JVM verify and link the class, and runs none of its code.
        var unused =
            bundle
                .loadClass(file.replaceFirst("\\.class$", "").replace('/', '.'))
                .getDeclaredFields();
      } catch (ClassNotFoundException | LinkageError e) {
        LOG.log(Level.DEBUG, () -> file + " is left until it is needed: " + e);
      }
    }
  }
}

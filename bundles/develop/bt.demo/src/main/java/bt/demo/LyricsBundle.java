package bt.demo;

import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import java.util.Arrays;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.BundleException;

/** The lyrics bundle, taken out of the demo's throw-away framework to be installed mid-song. */
record LyricsBundle(BundleContext context, String location) {
  static final String NAME = "bt.lyrics";

  static LyricsBundle uninstall(BundleContext context) {
    Bundle bundle =
        Arrays.stream(context.getBundles())
            .filter(candidate -> NAME.equals(candidate.getSymbolicName()))
            .findFirst()
            .orElseThrow(
                () ->
                    new BluetoothException(Reason.NOT_READY, "the demo needs the bundle " + NAME));
    try {
      bundle.uninstall();
    } catch (BundleException e) {
      throw BluetoothException.from(e).during("uninstall " + NAME);
    }
    return new LyricsBundle(context, bundle.getLocation());
  }

  void install() {
    try {
      context.installBundle(location).start();
    } catch (BundleException e) {
      throw BluetoothException.from(e).during("install " + NAME);
    }
  }
}

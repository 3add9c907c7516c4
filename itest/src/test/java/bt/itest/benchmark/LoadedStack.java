package bt.itest.benchmark;

import bt.itest.harness.SampleBundle;
import bt.itest.interop.harness.Bench;
import bt.itest.interop.harness.Home;
import bt.itest.interop.harness.Job;
import bt.itest.sample.load.Load;
import bt.testkit.Await;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;

/** {@code bt run} as a user starts it, with {@link Load} installed. */
final class LoadedStack {
  private LoadedStack() {}

  static Job start(Bench bench, Path controller) throws Exception {
    Path jar = bench.file("load.jar");
    if (!Files.exists(jar)) {
      try (InputStream bundle = SampleBundle.build(Load.class.getPackageName())) {
        Files.copy(bundle, jar);
      }
    }
    Home home = bench.home();
    Job stack = home.start("run", "--transport", "unix:" + controller);
    home.awaitOn();
    home.bt("install", jar.toString());
    return stack;
  }

  /** Starts {@code bt radio}, and gives its socket. */
  static Path radio(Bench bench) {
    Path socket = bench.file("radio.sock");
    bench.home().start("radio", "unix:" + socket).err().await("listening on");
    return socket;
  }

  /** Waits until it, or ble-host in its place, has counted so many notifications or reports. */
  static void awaitReceived(Job receiver, int count) {
    String line = "received " + count + "\n";
    Await.until(line.strip(), Bench.PATIENCE, () -> receiver.out().text().contains(line));
  }
}

package bt.itest.harness;

import bt.api.Bearer;
import bt.api.Registration;
import bt.api.Scheduler;
import bt.api.adapter.Adapter;
import bt.api.file.Folders;
import bt.api.profile.Profile;
import bt.hci.transport.Transport;
import bt.testkit.Await;
import bt.testkit.ManualScheduler;
import bt.testkit.framework.Testbed;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.BundleException;
import org.osgi.framework.wiring.FrameworkWiring;

/** The framework as a test uses it: adapters, services and bundles. */
public final class Rig {
  /** A jump of the manual clock would make any callback that is running look hung. */
  private static final String NO_HANG_LIMIT = "timeout.profile=600000";

  private final BundleContext context;
  private final Testbed testbed;
  private final List<Node> nodes = new ArrayList<>();
  private final TapTransport taps;
  private boolean manualTime;

  Rig(BundleContext context) {
    this.context = context;
    testbed = new Testbed(context);
    taps = new TapTransport(() -> service(Transport.class, "(" + Transport.SCHEME + "=virtual)"));
    publish(Transport.class, taps, Map.of(Transport.SCHEME, TapTransport.SCHEME));
    publishProfile(Client.NAME, Bearer.CLASSIC, Client::start);
  }

  /**
   * Stops time for the radio and all adapters, whose transitions then keep their default limits.
   * Call it before making any.
   */
  public ManualScheduler manualClock() {
    ManualScheduler clock = new ManualScheduler();
    publish(Scheduler.class, clock, Map.of());
    manualTime = true;
    return clock;
  }

  /**
   * Makes an adapter on the virtual radio and waits until it is ON.
   *
   * @param spec the adapter's id, then any options of its controller: {@code car,no-ssp}
   * @param settings each as KEY=VALUE; the name is the id, and no profile runs, unless they say so
   */
  public Node on(String spec, String... settings) {
    Node node = off(spec, settings);
    Await.result(node.adapter().enable());
    return node;
  }

  /** Like {@link #on}, but leaves the adapter OFF. */
  public Node off(String spec, String... settings) {
    String id = spec.split(",", 2)[0];
    List<String> all = new ArrayList<>(manualTime ? List.of() : Testbed.WIDE_LIMITS);
    all.add("transport=" + TapTransport.SCHEME + ":" + spec);
    all.addAll(
        List.of(NO_HANG_LIMIT, "name=" + id, "profiles=", "autostart=false", "profile.restarts=0"));
    all.addAll(List.of("recovery=false", "reconnect=false"));
    all.addAll(List.of(settings));
    Node node = new Node(this, id, taps.tap(id));
    nodes.add(node);
    node.create(all);
    return node;
  }

  /** The folder that holds the adapters' stores. It is deleted after the test. */
  public Path home() {
    return Path.of(context.getProperty(Adapter.HOME));
  }

  public <T> Registration publish(Class<T> type, T service, Map<String, ?> properties) {
    return testbed.publish(type, service, properties);
  }

  /** Publishes a profile for all adapters, without a bundle of its own. */
  public Registration publishProfile(String name, Bearer bearer, Profile profile) {
    return publish(
        Profile.class,
        profile,
        Map.of("bt.profile.name", name, "bt.profile.bearer", bearer.name()));
  }

  /** Waits for a service. */
  public <T> T service(Class<T> type, String filter) {
    return testbed.service(type, filter);
  }

  /** The services that are there now. */
  public <T> List<T> services(Class<T> type, String filter) {
    return testbed.services(type, filter);
  }

  public Bundle bundle(String symbolicName) {
    return Stream.of(context.getBundles())
        .filter(bundle -> symbolicName.equals(bundle.getSymbolicName()))
        .findFirst()
        .orElseThrow();
  }

  /** Installs and starts one of the project's bundles that the other tests do without. */
  public void installBundle(String symbolicName) throws BundleException {
    context.installBundle(Checkout.dependency(symbolicName).toUri().toString()).start();
  }

  /** Builds, installs and starts a bundle of the package {@code bt.itest.sample.NAME}. */
  public void installSample(String name) throws Exception {
    String symbolicName = "bt.itest.sample." + name;
    context.installBundle(symbolicName, SampleBundle.build(symbolicName)).start();
  }

  /** Installs and starts the built bundle {@code bt.example.NAME}. */
  public Bundle installExample(String name) throws BundleException {
    Bundle example =
        context.installBundle(Checkout.dependency("bt.example." + name).toUri().toString());
    example.start();
    return example;
  }

  /** Uninstalls a sample, and has the framework let go of its classes. */
  public void removeSample(String name) throws BundleException {
    bundle("bt.itest.sample." + name).uninstall();
    CompletableFuture<Void> refreshed = new CompletableFuture<>();
    context
        .getBundle(0)
        .adapt(FrameworkWiring.class)
        .refreshBundles(null, event -> refreshed.complete(null));
    Await.result(refreshed);
  }

  Testbed testbed() {
    return testbed;
  }

  void close() throws IOException {
    nodes.forEach(node -> node.tap().close());
    nodes.forEach(Node::remove);
    Folders.delete(home());
  }
}

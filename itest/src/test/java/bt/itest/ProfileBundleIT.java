package bt.itest;

import static bt.api.adapter.ProfileStatus.State.MISSING;
import static bt.api.adapter.ProfileStatus.State.RUNNING;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import bt.api.BluetoothException;
import bt.api.Watchable;
import bt.api.adapter.AdapterState;
import bt.itest.harness.Client;
import bt.itest.harness.InFelix;
import bt.itest.harness.Node;
import bt.itest.sample.echo.EchoProfile;
import bt.testkit.Await;
import bt.testkit.ManualScheduler;
import java.lang.ref.WeakReference;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;

/** Profile bundles come and go while the adapter is ON. */
class ProfileBundleIT extends InFelix {

  @Test
  void aNamedProfileIsMissingUntilItsBundleArrives() throws Exception {
    Node node = rig.on("device", "profiles=echo");
    assertThat(node.profiles(MISSING)).containsExactly("echo");

    rig.installSample("echo");

    node.awaitProfile("echo", RUNNING);
    rig.removeSample("echo");
    node.awaitProfile("echo", MISSING);
  }

  @Test
  void aBundleInstalledWhileOnServesALinkThatIsAlreadyUp() throws Exception {
    Node node = rig.on("device", "profiles=*");
    Node peer = rig.on("peer", "profiles=client");
    Client client = peer.service(Client.class);
    peer.pairWith(node);
    assertThat(client.browse(node)).doesNotContain(EchoProfile.SERVICE);

    rig.installSample("echo");

    node.awaitProfile("echo", RUNNING);
    assertThat(client.browse(node)).contains(EchoProfile.SERVICE);
    assertThat(client.connect(node, EchoProfile.PSM).ask("hello")).isEqualTo("hello");
    node.heard().expectClassicStates(AdapterState.TURNING_ON, AdapterState.ON);
  }

  @Test
  void aRemovedBundleLeavesNothingOnTheAir() throws Exception {
    rig.installSample("echo");
    Node node = rig.on("device", "profiles=echo");
    Node peer = rig.on("peer", "profiles=client");
    Client client = peer.service(Client.class);
    peer.pairWith(node);
    Client.Conversation conversation = client.connect(node, EchoProfile.PSM);
    assertThat(conversation.ask("hello")).isEqualTo("hello");
    assertThat(client.browse(node)).contains(EchoProfile.SERVICE);
    assertThat(node.status().uuids()).contains(EchoProfile.SERVICE);
    assertThat(node.status().deviceClass() & EchoProfile.CLASS_BIT).isNotZero();
    assertThat(node.profilesConnectedTo(peer)).containsExactly("echo");

    rig.removeSample("echo");

    conversation.awaitClosed();
    node.settle();
    assertThat(client.browse(node)).doesNotContain(EchoProfile.SERVICE);
    Await.until("its UUID is gone", () -> !node.status().uuids().contains(EchoProfile.SERVICE));
    Await.until(
        "its class bit is gone", () -> (node.status().deviceClass() & EchoProfile.CLASS_BIT) == 0);
    assertThat(node.profilesConnectedTo(peer)).isEmpty();
    assertThatThrownBy(() -> client.connect(node, EchoProfile.PSM))
        .isInstanceOf(BluetoothException.class)
        .hasMessageContaining("PSM");

    rig.installSample("echo");
    node.awaitProfile("echo", RUNNING);
    assertThat(client.connect(node, EchoProfile.PSM).ask("again")).isEqualTo("again");
  }

  @Test
  void aRemovedBundleLeavesNothingInTheProcess() throws Exception {
    ManualScheduler clock = rig.manualClock();
    Node node = rig.on("device", "profiles=echo", "timeout.profile=4000");
    AtomicInteger watchers = new AtomicInteger();
    node.publish(
        Watchable.class,
        watcher -> {
          watchers.incrementAndGet();
          return watchers::decrementAndGet;
        });

    rig.installSample("echo");
    node.awaitProfile("echo", RUNNING);
    Thread thread = (Thread) node.service(Supplier.class).get();
    WeakReference<ClassLoader> classes =
        new WeakReference<>(node.service(Supplier.class).getClass().getClassLoader());
    Await.until("the profile watches the service", () -> watchers.get() == 1);

    assertThat(clock.pending()).isPositive();

    rig.removeSample("echo");

    Await.until("its service is gone", () -> node.services(Supplier.class).isEmpty());
    Await.until("it watches nothing", () -> watchers.get() == 0);

    Await.until("its thread has ended", () -> !thread.isAlive());
    // The core's last look for a hang is left to run out. The profile's timer is far longer.
    clock.advance(Duration.ofSeconds(4));
    Await.until("its timer is gone", () -> clock.pending() == 0);
    Await.until(
        "nothing holds an object of the bundle",
        () -> {
          System.gc();
          return classes.get() == null;
        });
  }
}

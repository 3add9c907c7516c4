package bt.itest;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import bt.api.BluetoothException;
import bt.api.adapter.Adapter;
import bt.api.adapter.AdapterListener;
import bt.api.adapter.Event;
import bt.itest.harness.InFelix;
import bt.itest.harness.Node;
import bt.itest.sample.acme.AcmeDriver;
import bt.testkit.Await;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.IntFunction;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A bundle that is installed while the stack runs brings its own hardware. */
class VendorBundleIT extends InFelix {
  @BeforeEach
  void install() throws Exception {
    rig.installSample("acme");
  }

  @Test
  void itsTransportDriverAndProfileUseVendorCommandsAndEvents() {
    Node node = rig.on("device", "transport=acme:device", "profiles=acme-power");
    List<Event> events = new CopyOnWriteArrayList<>();
    node.publish(
        AdapterListener.class,
        new AdapterListener() {
          @Override
          public void event(Adapter adapter, Event event) {
            if (event.type().equals("acme-power")) {
              events.add(event);
            }
          }
        });

    assertThat(setPower(node, 4)).isEqualTo(0);
    assertThatThrownBy(() -> setPower(node, AcmeDriver.HIGHEST_POWER + 1))
        .isInstanceOf(BluetoothException.class)
        .hasMessageContaining("0x12");
    assertThat(setPower(node, AcmeDriver.HIGHEST_POWER)).isEqualTo(4);

    Await.until("both changes are reported", () -> events.size() == 2);
    assertThat(events)
        .extracting(event -> event.details().get("dbm"))
        .containsExactly(4, AcmeDriver.HIGHEST_POWER);
  }

  private static Object setPower(Node node, int dbm) {
    IntFunction<?> function = node.service(IntFunction.class);
    return Await.result((CompletableFuture<?>) function.apply(dbm));
  }
}

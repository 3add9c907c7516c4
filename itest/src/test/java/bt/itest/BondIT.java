package bt.itest;

import static bt.api.adapter.BondState.BONDED;
import static bt.api.adapter.BondState.BONDING;
import static bt.api.adapter.BondState.NONE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import bt.api.BluetoothException;
import bt.api.adapter.BondState;
import bt.api.adapter.Device;
import bt.api.adapter.Event;
import bt.api.profile.Storage;
import bt.itest.harness.Client;
import bt.itest.harness.InFelix;
import bt.itest.harness.Node;
import bt.itest.sample.echo.EchoProfile;
import bt.testkit.Await;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/**
 * The life of a bond. The car's pairing window is closed, so only a stored key lets the phone in.
 */
class BondIT extends InFelix {
  private Node phone;
  private Node car;

  @BeforeEach
  void bond() throws Exception {
    rig.installSample("echo");
    phone = rig.on("phone", "profiles=client");
    car = rig.on("car", "profiles=echo");
    phone.pairWith(car);
  }

  @Test
  void survivesARestartOfBothAdapters() {
    phone.restart();
    car.restart();

    assertThat(phone.bondWith(car)).isEqualTo(BONDED);
    assertThat(car.bondWith(phone)).isEqualTo(BONDED);
    assertThat(phone.adapter().device(car.address()).flatMap(Device::name)).contains("car");
    assertThat(openChannel().ask("hello")).isEqualTo("hello");
  }

  @Test
  void isKeptAndReportedOnceWhenThePeerHasLostItsKey() {
    phone.disconnectFrom(car);
    Await.result(car.adapter().unpair(phone.address()));
    // Even a peer that would pair again does not get to replace the key unasked.
    car.openPairingWindow();

    assertThatThrownBy(this::openChannel)
        .isInstanceOf(BluetoothException.class)
        .hasMessageContaining("unpair");

    assertThat(phone.bondWith(car)).isEqualTo(BONDED);
    assertThat(car.bondWith(phone)).isEqualTo(NONE);

    Await.result(phone.adapter().unpair(car.address()));
    phone.pairWith(car);
    assertThat(openChannel().ask("hello")).isEqualTo("hello");
    phone.heard().expectBondStates(car.address(), BONDING, BONDED, NONE, BONDING, BONDED);
    assertThat(phone.heard().events("key-missing"))
        .containsExactly(Event.of("key-missing", car.address()));
  }

  @Test
  void unpairingDisconnectsAndForgetsForGood() {
    Client.Conversation conversation = openChannel();

    Await.result(car.adapter().unpair(phone.address()));

    conversation.awaitClosed();
    assertThat(car.isLinkedTo(phone)).isFalse();
    car.heard().expectBondStates(phone.address(), BONDING, BONDED, NONE);
    car.restart();
    assertThat(car.adapter().devices()).isEmpty();
    assertThatThrownBy(this::openChannel).isInstanceOf(BluetoothException.class);
  }

  private Client.Conversation openChannel() {
    return phone.service(Client.class).connect(car, EchoProfile.PSM);
  }

  @Test
  void aProfilesValuesCannotFillTheFileThatABondNeeds() {
    Node box = rig.on("box", "profiles=client");
    Node other = rig.on("other");
    Client client = box.service(Client.class);
    IntConsumer put =
        key ->
            client.call(
                context ->
                    context.storage(other.address()).put("k" + key, new byte[Storage.VALUE_LIMIT]));

    IntStream.range(0, 15).forEach(put);
    assertThatThrownBy(() -> put.accept(15)).hasMessageContaining("at most 1 MiB together");
    put.accept(0);
    box.pairWith(other);
    assertThat(box.bondWith(other)).isEqualTo(BondState.BONDED);
  }
}

package bt.profile.gatt;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.gatt.GattSubscription;
import bt.testkit.Hex;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;

/** A subscription that notes what it hears. */
class Listener implements GattSubscription {
  final List<String> heard = new ArrayList<>();
  final List<BluetoothException> causes = new ArrayList<>();

  private final Address device;

  Listener(Address device) {
    this.device = device;
  }

  @Override
  public Address device() {
    return device;
  }

  @Override
  public UUID characteristic() {
    return GattFixture.VALUE;
  }

  @Override
  public void received(byte[] value) {
    heard.add(Hex.of(value));
  }

  @Override
  public void subscribed() {
    heard.add("subscribed");
  }

  @Override
  public void interrupted(BluetoothException cause) {
    heard.add("interrupted");
    causes.add(cause);
  }
}

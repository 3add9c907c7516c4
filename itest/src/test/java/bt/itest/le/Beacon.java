package bt.itest.le;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.Registration;
import bt.api.adapter.Adapter;
import bt.api.le.Advertisement;
import bt.api.le.AdvertisingData;
import bt.itest.harness.Node;
import bt.testkit.Await;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;

/** An advertisement that keeps what it is told. */
final class Beacon implements Advertisement {
  private final AdvertisingData data;
  private final List<Address> addresses = new CopyOnWriteArrayList<>();
  private final CompletableFuture<BluetoothException> failure = new CompletableFuture<>();
  private final Registration published;

  Beacon(Node node, AdvertisingData data) {
    this.data = data;
    published = node.publish(Advertisement.class, this);
  }

  static Beacon named(Node node, String name) {
    return new Beacon(node, AdvertisingData.EMPTY.withName(name));
  }

  /** Waits until it is on the air, and gives its latest address there. */
  Address address() {
    Await.until("the advertisement is on the air", () -> !addresses.isEmpty());
    return addresses.get(addresses.size() - 1);
  }

  BluetoothException awaitFailure() {
    return Await.result(failure);
  }

  void withdraw() {
    published.close();
  }

  @Override
  public AdvertisingData data() {
    return data;
  }

  @Override
  public void started(Adapter adapter, Address address) {
    addresses.add(address);
  }

  @Override
  public void failed(Adapter adapter, BluetoothException cause) {
    failure.complete(cause);
  }
}

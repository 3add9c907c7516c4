package bt.profile.gatt;

import static org.assertj.core.api.Assertions.assertThat;

import bt.api.adapter.BondState;
import bt.api.gatt.GattClient;
import bt.api.gatt.GattSubscription;
import bt.api.gatt.RemoteAttribute;
import bt.api.gatt.RemoteService;
import bt.testkit.FakeChannel;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Plays a server by the specification's bytes. It is not bonded unless a test says so. */
abstract class ClientFixture extends GattFixture {
  static final String READ_HASH = "08 0100 ffff 2a2b";
  static final String FIND_GATT = "06 0100 ffff 0028 0118";
  static final String FIND_SERVICES = "10 0100 ffff 0028";

  ClientFixture() {
    peer.withBondState(BondState.NONE);
  }

  GattClient client() {
    return stack.service(GattClient.class).orElseThrow();
  }

  Listener subscribe() {
    Listener listener = new Listener(ADDRESS);
    stack.addService(GattSubscription.class, listener);
    return listener;
  }

  /** We send this request, and the peer answers. */
  static void serve(FakeChannel channel, String request, String response) {
    expect(channel, request);
    channel.receive(response);
  }

  /** We send this search, and the peer finds nothing. */
  static void serveNothing(FakeChannel channel, String request) {
    serve(channel, request, "01" + request.substring(0, 7) + "0a");
  }

  /** The first steps with a peer that has the least MTU, no hash and no GATT service. */
  static void greet(FakeChannel channel) {
    serve(channel, "02 0502", "03 1700");
    serveNothing(channel, READ_HASH);
    serveNothing(channel, FIND_GATT);
  }

  /** One service, whose value at 0x12 can be read, written and notified. */
  static void serveDatabase(FakeChannel channel) {
    serve(channel, FIND_SERVICES, "11 06 1000 1300 0d18");
    serveNothing(channel, "10 1400 ffff 0028");
    serveHeartRate(channel);
  }

  static void serveHeartRate(FakeChannel channel) {
    serveNothing(channel, "08 1000 1300 0228");
    serve(channel, "08 1000 1300 0328", "09 07 1100 1e 1200 372a");
    serveNothing(channel, "08 1200 1300 0328");
    serve(channel, "04 1300 1300", "05 01 1300 0229");
  }

  /** Connects to the plain peer, and gives its value. */
  RemoteAttribute discover() {
    CompletableFuture<List<RemoteService>> services = client().services(ADDRESS);
    greet(link());
    serveDatabase(link());
    return result(services).get(0).characteristics().get(0).value();
  }

  static RemoteAttribute at(RemoteAttribute known, int handle) {
    return new RemoteAttribute(known.device(), known.uuid(), handle, known.generation());
  }

  static <T> T result(CompletableFuture<T> future) {
    assertThat(future).isDone();
    return future.join();
  }
}

package bt.profile.gatt.client;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.gatt.Attribute;
import bt.api.gatt.GattClient;
import bt.api.gatt.RemoteAttribute;
import bt.api.gatt.RemoteService;
import bt.api.profile.ProfileContext;
import bt.profile.gatt.att.Types;
import bt.profile.gatt.client.Procedures.Work;
import bt.profile.gatt.common.Futures;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The {@link GattClient} that applications call, on any thread. */
public final class ClientService implements GattClient {
  private final ProfileContext context;
  private final Client client;

  public ClientService(ProfileContext context, Client client) {
    this.context = context;
    this.client = client;
  }

  @Override
  public CompletableFuture<List<RemoteService>> services(Address device) {
    return call(
        device, "discover the services", link -> link.database().services(Optional.empty()));
  }

  @Override
  public CompletableFuture<List<RemoteService>> services(Address device, UUID service) {
    return call(
        device,
        "discover the service " + Types.show(service),
        link -> link.database().services(Optional.of(service)));
  }

  @Override
  public CompletableFuture<byte[]> read(Address device, UUID characteristic) {
    return call(device, "read " + Types.show(characteristic), link -> link.read(characteristic));
  }

  @Override
  public CompletableFuture<Void> write(Address device, UUID characteristic, byte[] value) {
    byte[] copy = value.clone();
    return call(
        device,
        "write " + Types.show(characteristic),
        link -> link.write(characteristic, copy),
        copy);
  }

  @Override
  public CompletableFuture<byte[]> read(RemoteAttribute attribute) {
    return use("read", List.of(attribute), link -> link.read(attribute));
  }

  @Override
  public CompletableFuture<List<byte[]>> readMultiple(List<RemoteAttribute> attributes) {
    List<RemoteAttribute> copy = List.copyOf(attributes);
    return copy.isEmpty()
        ? completedFuture(List.of())
        : use("read", copy, link -> link.readMultiple(copy));
  }

  @Override
  public CompletableFuture<byte[]> readJoined(List<RemoteAttribute> attributes) {
    List<RemoteAttribute> copy = List.copyOf(attributes);
    return copy.isEmpty()
        ? completedFuture(new byte[0])
        : use("read", copy, link -> link.readJoined(copy));
  }

  @Override
  public CompletableFuture<Void> write(RemoteAttribute attribute, byte[] value) {
    byte[] copy = value.clone();
    return use("write", List.of(attribute), link -> link.write(attribute, copy), copy);
  }

  @Override
  public CompletableFuture<Void> writeWithoutResponse(RemoteAttribute attribute, byte[] value) {
    byte[] copy = value.clone();
    return use(
        "write", List.of(attribute), link -> link.writeWithoutResponse(attribute, copy), copy);
  }

  @Override
  public CompletableFuture<Void> writeReliably(List<Write> writes) {
    List<Write> copy =
        writes.stream().map(each -> new Write(each.attribute(), each.value().clone())).toList();
    List<RemoteAttribute> attributes = copy.stream().map(Write::attribute).toList();
    byte[][] values = copy.stream().map(Write::value).toArray(byte[][]::new);
    return copy.isEmpty()
        ? completedFuture(null)
        : use("write", attributes, link -> link.writeReliably(copy), values);
  }

  @Override
  public CompletableFuture<Integer> mtu(Address device) {
    return call(device, "agree the MTU", link -> completedFuture(link.mtu()));
  }

  private <T> CompletableFuture<T> use(
      String verb, List<RemoteAttribute> attributes, Work<T> work, byte[]... written) {
    Address device = attributes.get(0).device();
    String action =
        attributes.stream()
            .map(attribute -> Types.show(attribute.uuid()))
            .collect(Collectors.joining(", ", verb + " ", ""));
    if (attributes.stream().map(each -> client.identityOf(each.device())).distinct().count() > 1) {
      return invalid(device, action, "they belong to several devices");
    }
    Work<T> checked =
        link -> {
          attributes.forEach(link.database()::requireCurrent);
          return work.on(link);
        };
    return call(device, action, checked, written);
  }

  private <T> CompletableFuture<T> call(
      Address device, String action, Work<T> work, byte[]... written) {
    int longest = Stream.of(written).mapToInt(value -> value.length).max().orElse(0);
    if (longest > Attribute.VALUE_LIMIT) {
      return invalid(device, action, "a value holds at most 512 bytes, not " + longest);
    }
    CompletableFuture<T> made = context.call(() -> client.call(device, work));
    CompletableFuture<T> result = new CompletableFuture<>();
    made.whenComplete(
        (value, failure) ->
            Futures.settle(
                result, value, failure == null ? null : explain(device, action, failure)));
    result.whenComplete((value, failure) -> made.cancel(false));
    return result;
  }

  private static <T> CompletableFuture<T> invalid(Address device, String action, String cause) {
    return failedFuture(explain(device, action, new BluetoothException(Reason.INVALID, cause)));
  }

  private static BluetoothException explain(Address device, String action, Throwable failure) {
    return BluetoothException.from(failure).during(action + " of " + device);
  }
}

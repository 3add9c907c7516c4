package bt.profile.gatt.client;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.gatt.Attribute;
import bt.api.gatt.GattClient;
import bt.api.gatt.Property;
import bt.api.gatt.RemoteAttribute;
import bt.api.gatt.RemoteCharacteristic;
import bt.api.gatt.RemoteService;
import bt.api.profile.ProfileContext;
import bt.profile.gatt.att.Types;
import bt.profile.gatt.work.Steps;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;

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
    return call(device, "discover the services", link -> link.database.services());
  }

  @Override
  public CompletableFuture<List<RemoteService>> services(Address device, UUID service) {
    return call(
        device,
        "discover the service " + Types.show(service),
        link -> link.database.services(service));
  }

  @Override
  public CompletableFuture<byte[]> read(Address device, UUID characteristic) {
    return call(
        device,
        "read " + Types.show(characteristic),
        link ->
            link.database
                .find(Optional.empty(), characteristic)
                .thenCompose(found -> link.values.read(found.value())));
  }

  @Override
  public CompletableFuture<Void> write(Address device, UUID characteristic, byte[] value) {
    byte[] copy = value.clone();
    return writing(
        device,
        "write " + Types.show(characteristic),
        List.of(copy),
        link ->
            link.database
                .find(Optional.empty(), characteristic)
                .thenCompose(
                    found ->
                        takesOnlyCommands(found)
                            ? link.values.writeWithoutResponse(found.value(), copy)
                            : link.values.write(found.value(), copy)));
  }

  @Override
  public CompletableFuture<byte[]> read(RemoteAttribute attribute) {
    return use("read", List.of(attribute), List.of(), link -> link.values.read(attribute));
  }

  @Override
  public CompletableFuture<List<byte[]>> readMultiple(List<RemoteAttribute> attributes) {
    List<RemoteAttribute> copy = List.copyOf(attributes);
    return copy.isEmpty()
        ? completedFuture(List.of())
        : use("read", copy, List.of(), link -> link.values.readMultiple(copy));
  }

  @Override
  public CompletableFuture<byte[]> readJoined(List<RemoteAttribute> attributes) {
    List<RemoteAttribute> copy = List.copyOf(attributes);
    return copy.isEmpty()
        ? completedFuture(new byte[0])
        : use("read", copy, List.of(), link -> link.values.readJoined(copy));
  }

  @Override
  public CompletableFuture<Void> write(RemoteAttribute attribute, byte[] value) {
    byte[] copy = value.clone();
    return use(
        "write", List.of(attribute), List.of(copy), link -> link.values.write(attribute, copy));
  }

  @Override
  public CompletableFuture<Void> writeWithoutResponse(RemoteAttribute attribute, byte[] value) {
    byte[] copy = value.clone();
    return use(
        "write",
        List.of(attribute),
        List.of(copy),
        link -> link.values.writeWithoutResponse(attribute, copy));
  }

  @Override
  public CompletableFuture<Void> writeReliably(List<Write> writes) {
    List<Write> copy =
        writes.stream().map(each -> new Write(each.attribute(), each.value().clone())).toList();
    return copy.isEmpty()
        ? completedFuture(null)
        : use(
            "write",
            copy.stream().map(Write::attribute).toList(),
            copy.stream().map(Write::value).toList(),
            link -> link.values.writeReliably(copy));
  }

  @Override
  public CompletableFuture<Integer> mtu(Address device) {
    return call(device, "agree the MTU", link -> completedFuture(link.link.bearer.mtu()));
  }

  private static boolean takesOnlyCommands(RemoteCharacteristic characteristic) {
    return characteristic.properties().contains(Property.WRITE_WITHOUT_RESPONSE)
        && !characteristic.properties().contains(Property.WRITE);
  }

  private <T> CompletableFuture<T> use(
      String verb, List<RemoteAttribute> attributes, List<byte[]> values, Connection.Work<T> work) {
    Address device = attributes.get(0).device();
    String action =
        attributes.stream()
            .map(attribute -> Types.show(attribute.uuid()))
            .collect(Collectors.joining(", ", verb + " ", ""));
    if (attributes.stream().map(each -> client.identityOf(each.device())).distinct().count() > 1) {
      return invalid(device, action, "they belong to several devices");
    }
    return writing(
        device,
        action,
        values,
        link -> {
          attributes.forEach(link.database::requireCurrent);
          return work.on(link);
        });
  }

  private <T> CompletableFuture<T> writing(
      Address device, String action, List<byte[]> values, Connection.Work<T> work) {
    int longest = values.stream().mapToInt(value -> value.length).max().orElse(0);
    return longest > Attribute.VALUE_LIMIT
        ? invalid(device, action, "a value holds at most 512 bytes, not " + longest)
        : call(device, action, work);
  }

  private <T> CompletableFuture<T> call(Address device, String action, Connection.Work<T> work) {
    CompletableFuture<T> made = context.call(() -> client.call(device, work));
    CompletableFuture<T> result = new CompletableFuture<>();
    made.whenComplete(
        (value, failure) ->
            Steps.settle(result, value, failure == null ? null : explain(device, action, failure)));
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

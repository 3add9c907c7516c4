package bt.profile.spp;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.adapter.Event;
import bt.api.profile.Channel;
import bt.api.profile.ProfileContext;
import bt.api.serial.SerialConnection;
import bt.api.serial.SerialConnection.ProfileEnd;
import bt.api.serial.SerialPorts;
import bt.api.state.Kept;
import bt.api.state.KeptMap;
import java.util.List;
import java.util.OptionalInt;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** The connections that are open, and those that applications ask for. */
final class Connections implements SerialPorts {
  static final int LIMIT = 64;

  private final ProfileContext context;
  private final @Kept KeptMap<Channel, Connection> open = new KeptMap<>(this::newConnection);
  private int opening;

  Connections(ProfileContext context) {
    this.context = context;
    context.track(ProfileEnd.class, () -> all().forEach(each -> each.pump(false)));
  }

  boolean isFull() {
    return open.size() + opening >= LIMIT;
  }

  @Override
  public CompletableFuture<SerialConnection> connect(Address device, UUID service) {
    return request(
        () ->
            context
                .searchRecords(device, service)
                .thenCompose(records -> dial(device, Records.channelOf(device, service, records))));
  }

  @Override
  public CompletableFuture<SerialConnection> connect(Address device, int channel) {
    return request(() -> dial(device, channel));
  }

  Connection add(Channel channel, SerialConnection stream) {
    Connection connection = open.obtain(channel);
    connection.carry(stream);
    report(stream, "open");
    return connection;
  }

  List<Connection> all() {
    return List.copyOf(open.values());
  }

  List<Connection> with(Address device) {
    return open.values().stream().filter(each -> each.stream().device().equals(device)).toList();
  }

  private CompletableFuture<SerialConnection> request(
      Supplier<CompletableFuture<SerialConnection>> dial) {
    CompletableFuture<SerialConnection> answer = new CompletableFuture<>();
    context
        .call(() -> reserve(dial, answer))
        .whenComplete(
            (connection, failure) -> {
              if (failure == null) {
                answer.complete(connection);
              } else {
                answer.completeExceptionally(BluetoothException.from(failure));
              }
            });
    return answer;
  }

  /**
   * Keeps a place for a connection for as long as it is being made. One that comes after its caller
   * has cancelled, or been told no, is closed.
   */
  private CompletableFuture<SerialConnection> reserve(
      Supplier<CompletableFuture<SerialConnection>> dial, CompletableFuture<?> answer) {
    if (isFull()) {
      return CompletableFuture.failedFuture(
          new BluetoothException(
              Reason.BUSY, LIMIT + " serial connections are open; close one first"));
    }
    opening++;
    CompletableFuture<SerialConnection> made =
        CompletableFuture.completedFuture(dial).thenCompose(Supplier::get);
    answer.exceptionally(
        failure -> {
          made.thenAccept(SerialConnection::close);
          return null;
        });
    return made.whenComplete((connection, failure) -> opening--);
  }

  /** Waits for a closed connection to the same channel that still has bytes to send. */
  private CompletableFuture<SerialConnection> dial(Address device, int number) {
    for (Connection other : with(device)) {
      SerialConnection former = other.stream();
      if (!former.isOpen() && !former.isIncoming() && former.channel() == number) {
        return other.gone.thenComposeAsync(unused -> dial(device, number), context);
      }
    }
    SerialConnection stream = new SerialConnection(device, number, false);
    return context
        .connect(device, Records.endpoint(OptionalInt.of(number)), channel -> add(channel, stream))
        .thenApply(channel -> stream);
  }

  private Connection newConnection(Channel channel) {
    Connection connection = new Connection(context, channel);
    connection.gone.thenRun(
        () -> {
          open.remove(channel);
          report(connection.stream(), "closed");
        });
    return connection;
  }

  private void report(SerialConnection stream, String state) {
    context.setConnected(stream.device(), !with(stream.device()).isEmpty());
    context.emit(
        Event.of("serial", stream.device())
            .with("channel", stream.channel())
            .with("incoming", stream.isIncoming())
            .with("state", state));
  }
}

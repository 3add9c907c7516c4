package bt.profile.spp;

import static java.util.concurrent.CompletableFuture.failedFuture;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.profile.ProfileContext;
import bt.api.serial.SerialConnection;
import bt.api.serial.SerialPorts;
import bt.profile.spp.rfcomm.Rfcomm;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** The connections that applications ask for. */
final class Client implements SerialPorts {
  private final ProfileContext context;
  private final Rfcomm rfcomm;
  private final Connections connections;

  Client(ProfileContext context, Rfcomm rfcomm, Connections connections) {
    this.context = context;
    this.rfcomm = rfcomm;
    this.connections = connections;
  }

  @Override
  public CompletableFuture<SerialConnection> connect(Address device, UUID service) {
    return request(
        "a serial port of " + device,
        () ->
            context
                .searchRecords(device, service)
                .thenApply(
                    records ->
                        Records.channelOf(service, records).orElseThrow(() -> missing(service)))
                .thenCompose(channel -> rfcomm.connect(device, channel)));
  }

  @Override
  public CompletableFuture<SerialConnection> connect(Address device, int channel) {
    return request(
        "channel " + channel + " of " + device,
        () ->
            Records.isChannel(channel)
                ? rfcomm.connect(device, channel)
                : failedFuture(Records.noSuchChannel(channel)));
  }

  /** A connection that comes after its caller has cancelled, or been told no, is closed. */
  private CompletableFuture<SerialConnection> request(
      String target, Supplier<CompletableFuture<SerialConnection>> connect) {
    CompletableFuture<SerialConnection> answer = new CompletableFuture<>();
    context
        .call(
            () ->
                connections
                    .reserve(connect)
                    .exceptionallyCompose(
                        failure ->
                            failedFuture(
                                BluetoothException.from(failure).during("connect to " + target)))
                    .thenApply(
                        connection -> {
                          answer.whenComplete(
                              (taken, failure) -> {
                                if (failure != null) {
                                  connection.close();
                                }
                              });
                          return connection;
                        }))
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

  private static BluetoothException missing(UUID service) {
    return new BluetoothException(
        Reason.UNSUPPORTED, "it offers no service " + service + " over RFCOMM");
  }
}

package bt.profile.spp;

import bt.api.BluetoothException;
import bt.api.serial.SerialConnection;
import bt.api.serial.SerialServer;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalInt;

/** A server that keeps what it is given and told. */
class Server implements SerialServer {
  final List<SerialConnection> connections = new ArrayList<>();
  final List<String> told = new ArrayList<>();
  private final String name;
  private final OptionalInt channel;

  Server(String name) {
    this.name = name;
    this.channel = OptionalInt.empty();
  }

  Server(String name, int channel) {
    this.name = name;
    this.channel = OptionalInt.of(channel);
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public OptionalInt channel() {
    return channel;
  }

  @Override
  public void accepted(SerialConnection connection) {
    connections.add(connection);
  }

  @Override
  public void listening(int given) {
    told.add("channel " + given);
  }

  @Override
  public void notListening(BluetoothException cause) {
    told.add(cause.getMessage());
  }
}

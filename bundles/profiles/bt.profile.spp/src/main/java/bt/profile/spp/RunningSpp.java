package bt.profile.spp;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.profile.Channel;
import bt.api.profile.Handover;
import bt.api.profile.Inheritance;
import bt.api.profile.ProfileContext;
import bt.api.profile.RunningProfile;
import bt.api.serial.SerialPorts;
import bt.profile.spp.rfcomm.Rfcomm;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** The profile on one adapter. */
final class RunningSpp implements RunningProfile {
  /** Big-endian: the servers' channels, then the sessions with their DLCs. */
  private static final int HANDOVER_VERSION = 1;

  private final Servers servers;
  private final Rfcomm rfcomm;
  private final Connections connections;

  RunningSpp(ProfileContext context) {
    servers = new Servers(context);
    connections = new Connections(context, servers, this::pump);
    rfcomm = new Rfcomm(context, connections);
    context.publish(SerialPorts.class, new Client(context, rfcomm, connections));
  }

  @Override
  public CompletableFuture<Void> disconnect(Address device) {
    return rfcomm.disconnect(device);
  }

  @Override
  public void stop() {
    rfcomm.stop(new BluetoothException(Reason.NOT_READY, "the serial port profile has stopped"));
  }

  @Override
  public boolean isReadyToHandOver() {
    return !connections.isOpening();
  }

  @Override
  public Optional<Handover> handOver() {
    ByteWriter out = ByteWriter.bigEndian();
    servers.save(out);
    List<Channel> channels = rfcomm.save(out);
    return Optional.of(new Handover(HANDOVER_VERSION, out.toArray(), channels));
  }

  @Override
  public boolean readsHandover(int version) {
    return version == HANDOVER_VERSION;
  }

  @Override
  public void takeOver(Inheritance inheritance) {
    ByteReader in = ByteReader.bigEndian(inheritance.state());
    servers.restore(in);
    rfcomm.restore(in, inheritance);
    in.expectEnd();
  }

  @Override
  public Map<String, Object> dump() {
    return Map.of("servers", servers.dump(), "devices", rfcomm.dump());
  }

  private void pump() {
    rfcomm.pump();
  }
}

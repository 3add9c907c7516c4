package bt.profile.gatt;

import bt.api.Address;
import bt.api.Bearer;
import bt.api.gatt.GattClient;
import bt.api.gatt.RemoteService;
import bt.api.profile.Channel;
import bt.api.profile.ProfileContext;
import bt.api.profile.RunningProfile;
import bt.api.state.Kept;
import bt.api.state.KeptMap;
import bt.profile.gatt.att.AttBearer;
import bt.profile.gatt.client.Client;
import bt.profile.gatt.client.ClientService;
import bt.profile.gatt.server.GattServer;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;

/** GATT on one adapter. It is connected to the devices with which it has an ATT bearer. */
final class RunningGatt implements RunningProfile {
  private final ProfileContext context;
  private final GattClient service;
  private final @Kept GattServer server;
  private final @Kept Client client;
  private final @Kept KeptMap<Channel, AttBearer> bearers = new KeptMap<>(this::newBearer);
  private @Kept Set<Address> connected = Set.of();

  RunningGatt(ProfileContext context) {
    this.context = context;
    server = new GattServer(context);
    client = new Client(context);
    context.keep("gatt", this);
    context.listen(AttBearer.LE, this::opened);
    context.listen(AttBearer.CLASSIC, this::opened);
    service = new ClientService(context, client);
    context.publish(GattClient.class, service);
  }

  @Override
  public CompletableFuture<Set<UUID>> discoverServices(Address device) {
    return service
        .services(device)
        .thenApply(
            all ->
                all.stream()
                    .filter(RemoteService::primary)
                    .map(RemoteService::uuid)
                    .collect(Collectors.toSet()));
  }

  /**
   * Calls that wait would bring the link back, so they fail. An LE bearer ends with its link, which
   * the core drops once the other profiles have taken their leave.
   */
  @Override
  public CompletableFuture<Void> disconnect(Address device) {
    client.cancelCalls(device);
    return CompletableFuture.allOf(
        List.copyOf(bearers.values()).stream()
            .filter(each -> each.channel().bearer() == Bearer.CLASSIC && each.peer().equals(device))
            .map(each -> each.drop("it was disconnected on request"))
            .toArray(CompletableFuture<?>[]::new));
  }

  @Override
  public void stop() {
    server.stop();
    client.stop();
  }

  @Override
  public boolean isReadyToHandOver() {
    return server.windDown() && client.isIdle();
  }

  @Override
  public void retire() {
    server.retire();
  }

  @Override
  public Map<String, Object> dump() {
    return Map.of("server", server.dump(), "client", client.dump());
  }

  private AttBearer newBearer(Channel channel) {
    return new AttBearer(context, channel, server::serve, client::use, this::bearersChanged);
  }

  private AttBearer opened(Channel channel) {
    // A link that is already up must not meet a database without the published services.
    server.refresh();
    AttBearer bearer = bearers.obtain(channel);
    bearer.securityChanged();
    return bearer;
  }

  private void bearersChanged() {
    bearers.values().removeIf(bearer -> !bearer.isOpen());
    Set<Address> now = bearers.values().stream().map(AttBearer::peer).collect(Collectors.toSet());
    connected.stream()
        .filter(peer -> !now.contains(peer))
        .forEach(peer -> context.setConnected(peer, false));
    now.forEach(peer -> context.setConnected(peer, true));
    connected = now;
  }
}

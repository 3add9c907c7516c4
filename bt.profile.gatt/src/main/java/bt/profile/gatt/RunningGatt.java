package bt.profile.gatt;

import bt.api.gatt.GattClient;
import bt.api.profile.Channel;
import bt.api.profile.ProfileContext;
import bt.api.profile.RunningProfile;
import bt.profile.gatt.att.AttBearer;
import bt.profile.gatt.client.Client;
import bt.profile.gatt.client.ClientService;
import bt.profile.gatt.server.GattServer;
import java.util.Map;
import java.util.concurrent.Executor;

/** GATT on one adapter: gives each ATT bearer to the server and the client. */
final class RunningGatt implements RunningProfile {
  private final GattServer server;
  private final Client client;

  /** Applications' code runs on the workers. */
  RunningGatt(ProfileContext context, Executor workers) {
    server = new GattServer(context, workers);
    client = new Client(context, workers);
    Channel.Acceptor acceptor =
        channel -> {
          AttBearer bearer = new AttBearer(context, channel);
          bearer.attach(server.serve(bearer), client.use(bearer));
          return bearer;
        };
    context.listenFixed(AttBearer.LE_CHANNEL, acceptor);
    context.listen(AttBearer.CLASSIC_PSM, AttBearer.CLASSIC_MTU, acceptor);
    context.publish(GattClient.class, new ClientService(context, client));
  }

  @Override
  public void stop() {
    server.stop();
    client.stop();
  }

  @Override
  public Map<String, Object> dump() {
    return Map.of("server", server.dump(), "client", client.dump());
  }
}

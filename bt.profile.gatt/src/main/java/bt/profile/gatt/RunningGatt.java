package bt.profile.gatt;

import bt.api.gatt.GattClient;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.profile.Channel;
import bt.api.profile.Handover;
import bt.api.profile.Inheritance;
import bt.api.profile.ProfileContext;
import bt.api.profile.RunningProfile;
import bt.profile.gatt.att.AttBearer;
import bt.profile.gatt.client.Client;
import bt.profile.gatt.client.ClientService;
import bt.profile.gatt.server.GattServer;
import bt.profile.gatt.work.Fields;
import bt.profile.gatt.work.Workers;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** GATT on one adapter: gives each ATT bearer to the server and the client. */
final class RunningGatt implements RunningProfile {
  private static final int HANDOVER_VERSION = 1;

  /** For applications to hear all that this version has for them before the next speaks. */
  private static final Duration LAST_CALLS = Duration.ofSeconds(1);

  private final ProfileContext context;
  private final Workers workers;
  private final GattServer server;
  private final Client client;
  private final List<AttBearer> bearers = new ArrayList<>();

  /** Applications' code runs on the workers. */
  RunningGatt(ProfileContext context, Workers workers) {
    this.context = context;
    this.workers = workers;
    server = new GattServer(context, workers);
    client = new Client(context, workers);
    context.listenFixed(AttBearer.LE_CHANNEL, this::opened);
    context.listen(AttBearer.CLASSIC_PSM, AttBearer.CLASSIC_MTU, this::opened);
    context.publish(GattClient.class, new ClientService(context, client));
  }

  @Override
  public void stop() {
    server.stop();
    client.stop();
    workers.finish(Duration.ZERO);
  }

  @Override
  public boolean isReadyToHandOver() {
    server.windDown();
    return openBearers().stream().allMatch(AttBearer::isIdle);
  }

  @Override
  public Optional<Handover> handOver() {
    List<AttBearer> open = openBearers();
    ByteWriter out = ByteWriter.littleEndian();
    server.handOver(out);
    Fields.writeList(out, open, (same, bearer) -> bearer.handOver(same));
    return out.size() > Handover.STATE_LIMIT
        ? Optional.empty()
        : Optional.of(
            new Handover(
                HANDOVER_VERSION, out.toArray(), open.stream().map(AttBearer::channel).toList()));
  }

  @Override
  public void retire() {
    server.retire();
    client.retire();
    workers.finish(LAST_CALLS);
  }

  @Override
  public boolean readsHandover(int version) {
    return version == HANDOVER_VERSION;
  }

  @Override
  public void takeOver(Inheritance inheritance) {
    ByteReader in = ByteReader.littleEndian(inheritance.state());
    server.takeOver(in);
    client.takeOver();
    Fields.readEach(in, () -> inheritance.adopt(bearers.size(), channel -> adopted(channel, in)));
    in.expectEnd();
  }

  @Override
  public Map<String, Object> dump() {
    return Map.of("server", server.dump(), "client", client.dump());
  }

  private AttBearer opened(Channel channel) {
    AttBearer bearer = attached(channel);
    bearer.begin();
    return bearer;
  }

  private AttBearer adopted(Channel channel, ByteReader in) {
    AttBearer bearer = attached(channel);
    bearer.takeOver(in);
    // Applications must hear nothing yet, as the update may still be rolled back.
    context.execute(bearer::begin);
    return bearer;
  }

  private AttBearer attached(Channel channel) {
    AttBearer bearer = new AttBearer(context, channel);
    bearer.attach(server.serve(bearer), client.use(bearer));
    bearers.removeIf(other -> !other.isOpen());
    bearers.add(bearer);
    return bearer;
  }

  private List<AttBearer> openBearers() {
    return bearers.stream().filter(AttBearer::isOpen).toList();
  }
}

package bt.profile.spp;

import bt.api.Alarm;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.Registration;
import bt.api.io.Text;
import bt.api.profile.Channel;
import bt.api.profile.Endpoint;
import bt.api.profile.Guarded;
import bt.api.profile.Listening;
import bt.api.profile.ProfileContext;
import bt.api.profile.Services;
import bt.api.serial.SerialConnection;
import bt.api.serial.SerialServer;
import bt.api.state.Kept;
import bt.api.state.Restorable;
import bt.profile.spp.command.CommandServer;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The applications' servers, with their channels and SDP records. */
@SuppressWarnings("ReferenceEquality") // Equal services are still two services.
final class Servers implements Restorable {
  private static final Logger LOG = System.getLogger(Servers.class.getName());
  private static final int LONGEST_NAME = 248;

  /** Nobody tells us when another profile gives up a channel. */
  private static final Duration RETRY = Duration.ofSeconds(5);

  /** What a server asks for. */
  private record Offer(SerialServer service, UUID uuid, String name, OptionalInt channel) {
    static Offer of(SerialServer service) {
      return new Offer(
          service,
          Objects.requireNonNull(service.uuid()),
          Text.fromUtf8(Text.toUtf8(service.name(), LONGEST_NAME)),
          Objects.requireNonNull(service.channel()));
    }
  }

  private final ProfileContext context;
  private final Connections connections;
  private final Services<SerialServer> published;
  private final Alarm retry;
  private final List<Server> servers = new ArrayList<>();

  /** By channel. That of {@code bt spp listen} is left out, as it ends with this version's code. */
  private final @Kept Map<Integer, Offer> lasting = new TreeMap<>();

  Servers(ProfileContext context, Connections connections) {
    this.context = context;
    this.connections = connections;
    this.published = context.track(SerialServer.class, this::changed);
    this.retry = new Alarm(context.scheduler(), this::assign);
  }

  /** Serves the predecessor's records again at once, so that peers see no gap. */
  @Override
  public void restored() {
    Map.copyOf(lasting)
        .forEach((channel, offer) -> add(offer.service()).listen(offer, OptionalInt.of(channel)));
  }

  List<Map<String, Object>> dump() {
    return servers.stream()
        .filter(server -> server.channel != 0)
        .sorted(Comparator.comparingInt(server -> server.channel))
        .map(Server::dump)
        .toList();
  }

  private Server add(SerialServer service) {
    Server server = new Server(service);
    servers.add(server);
    return server;
  }

  private void changed() {
    List<SerialServer> present = published.all();
    for (Server server : List.copyOf(servers)) {
      if (present.stream().noneMatch(server::is)) {
        servers.remove(server);
        server.served.close();
      }
    }
    CompletableFuture<?>[] answers =
        present.stream()
            .filter(service -> servers.stream().noneMatch(server -> server.is(service)))
            .map(service -> add(service).ask())
            .toArray(CompletableFuture<?>[]::new);
    CompletableFuture.allOf(answers).whenComplete((unused, failure) -> assign());
  }

  /** Those that need a certain channel choose first. */
  private void assign() {
    retry.cancel();
    servers.stream()
        .filter(server -> server.offer != null)
        .sorted(Comparator.comparing(server -> server.offer().channel().isEmpty()))
        .forEach(Server::serve);
  }

  private final class Server {
    private final Guarded<SerialServer> guard;
    private @Nullable Offer offer;
    private Registration served = () -> {};

    /** Its channel, or 0 if it has none. */
    private int channel;

    /** The {@link #channel} that it was last told of. */
    private int told = -1;

    Server(SerialServer service) {
      guard = context.guard(service, "the serial server " + service.getClass().getName());
    }

    boolean is(SerialServer service) {
      return guard.service() == service;
    }

    Offer offer() {
      return Objects.requireNonNull(offer);
    }

    /**
     * Completes when it has answered, thrown or blocked. An answer that comes late still counts.
     */
    CompletableFuture<?> ask() {
      CompletableFuture<Offer> answer = new CompletableFuture<>();
      guard.tell(service -> answer.complete(Offer.of(service)));
      CompletableFuture<?> taken = answer.thenAcceptAsync(given -> offer = given, context);
      return guard
          .ask(service -> true)
          .exceptionally(
              blocked -> {
                taken.thenRun(Servers.this::assign);
                return false;
              });
    }

    void serve() {
      try {
        int given = channel == 0 ? listen(offer(), offer().channel()) : channel;
        tell(given, service -> service.listening(given));
      } catch (BluetoothException e) {
        BluetoothException cause = e.during("serve '" + Text.printable(offer().name()) + "'");
        if (tell(0, service -> service.notListening(cause))) {
          LOG.log(Level.WARNING, cause.getMessage());
        }
      }
    }

    int listen(Offer wanted, OptionalInt place) {
      Listening listening = take(place);
      offer = wanted;
      channel = listening.place();
      Registration record = context.addRecord(Records.of(wanted.uuid(), wanted.name(), channel));
      if (!(wanted.service() instanceof CommandServer)) {
        lasting.put(channel, wanted);
      }
      served =
          () -> {
            listening.close();
            record.close();
            lasting.remove(channel);
          };
      return channel;
    }

    Map<String, Object> dump() {
      return Map.of("channel", channel, "name", offer().name(), "uuid", offer().uuid().toString());
    }

    private Listening take(OptionalInt place) {
      Endpoint endpoint = Records.endpoint(place);
      try {
        return context.listen(endpoint, this::accept);
      } catch (BluetoothException taken) {
        retry.set(RETRY);
        throw new BluetoothException(
            Reason.BUSY,
            place.isEmpty()
                ? "every channel is taken"
                : "channel " + place.getAsInt() + " is taken; choose another",
            taken);
      }
    }

    /** Only news is told. */
    private boolean tell(int news, Consumer<SerialServer> call) {
      boolean changed = told != news;
      told = news;
      return changed && guard.tell(call);
    }

    private Channel.Handler accept(Channel opened) {
      if (connections.isFull() || guard.isBlocked() || guard.waiting() >= Connections.LIMIT) {
        context.count("refused");
        opened.abort(new BluetoothException(Reason.BUSY, "the server cannot take a connection"));
        return packet -> {};
      }
      SerialConnection stream = new SerialConnection(opened.peer(), channel, true);
      Connection connection = connections.add(opened, stream);
      guard.tell(service -> give(service, stream));
      return connection;
    }
  }

  private static void give(SerialServer service, SerialConnection stream) {
    try {
      service.accepted(stream);
    } catch (RuntimeException | LinkageError e) {
      stream.close();
      throw e;
    }
  }
}

package bt.profile.spp;

import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.Registration;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.io.Text;
import bt.api.profile.ProfileContext;
import bt.api.profile.Services;
import bt.api.serial.SerialConnection;
import bt.api.serial.SerialPorts;
import bt.api.serial.SerialServer;
import bt.profile.spp.rfcomm.Saved;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalInt;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;

/** The applications' servers, with their channels and SDP records. */
final class Servers {
  private static final Logger LOG = System.getLogger(Servers.class.getName());
  private static final int LONGEST_NAME = 248;

  /** What a server asks for. A successor knows the server by this. */
  private record Wish(UUID uuid, String name, OptionalInt channel) {
    static Wish of(SerialServer server) {
      return new Wish(
          Objects.requireNonNull(server.uuid()),
          Text.fromUtf8(Text.toUtf8(server.name(), LONGEST_NAME)),
          Objects.requireNonNull(server.channel()));
    }
  }

  private record Served(SerialServer server, Wish wish, Registration record) {}

  private final ProfileContext context;
  private final Services<SerialServer> published;
  private final Map<Integer, Served> byChannel = new TreeMap<>();

  /** The channel that each was last told of, or none if it was told that it has none. */
  private final IdentityHashMap<SerialServer, OptionalInt> told = new IdentityHashMap<>();

  Servers(ProfileContext context) {
    this.context = context;
    this.published = context.track(SerialServer.class, this::changed);
  }

  boolean listensOn(int channel) {
    return byChannel.containsKey(channel);
  }

  /** Gives the connection to the server on its channel, or closes it if that throws or has gone. */
  void give(SerialConnection connection) {
    AtomicBoolean taken = new AtomicBoolean();
    published.forEach(
        server -> {
          if (!taken.get() && channelOf(server).equals(OptionalInt.of(connection.channel()))) {
            server.accepted(connection);
            taken.set(true);
          }
        });
    if (!taken.get()) {
      connection.close();
    }
  }

  List<Map<String, Object>> dump() {
    List<Map<String, Object>> all = new ArrayList<>();
    byChannel.forEach(
        (channel, served) -> {
          Wish wish = served.wish();
          all.add(Map.of("channel", channel, "name", wish.name(), "uuid", wish.uuid().toString()));
        });
    return all;
  }

  void save(ByteWriter out) {
    out.u8(byChannel.size());
    byChannel.forEach(
        (channel, served) -> {
          Wish wish = served.wish();
          out.u8(channel).u8(wish.channel().isPresent() ? 1 : 0);
          out.u64(wish.uuid().getMostSignificantBits()).u64(wish.uuid().getLeastSignificantBits());
          Saved.write(out, wish.name());
        });
  }

  /** Serves the predecessor's records again at once, so that peers see no gap. */
  void restore(ByteReader in) {
    List<Map.Entry<SerialServer, Wish>> wishes = wishes();
    for (int left = in.u8(); left > 0; left--) {
      int channel = in.u8();
      OptionalInt fixed = in.u8() == 0 ? OptionalInt.empty() : OptionalInt.of(channel);
      Wish wish = new Wish(in.uuid(16), Saved.text(in), fixed);
      wishes.stream()
          .filter(each -> each.getValue().equals(wish) && channelOf(each.getKey()).isEmpty())
          .findFirst()
          .ifPresent(each -> serve(each.getKey(), wish, channel));
    }
  }

  private void changed() {
    Set<SerialServer> present = Collections.newSetFromMap(new IdentityHashMap<>());
    List<Map.Entry<SerialServer, Wish>> wishes = wishes();
    wishes.forEach(each -> present.add(each.getKey()));
    told.keySet().removeIf(server -> !present.contains(server));
    for (Served served : List.copyOf(byChannel.values())) {
      if (!present.contains(served.server())) {
        served.record().close();
        byChannel.remove(channelOf(served.server()).orElseThrow());
      }
    }
    // Those that need a certain channel choose first.
    wishes.sort(Comparator.comparing(each -> each.getValue().channel().isEmpty()));
    for (Map.Entry<SerialServer, Wish> each : wishes) {
      if (channelOf(each.getKey()).isEmpty()) {
        freeChannel(each.getValue())
            .ifPresent(channel -> serve(each.getKey(), each.getValue(), channel));
      }
    }
    published.forEach(
        server -> {
          if (present.contains(server)) {
            tell(server);
          }
        });
  }

  /** A server that throws is left out. */
  private List<Map.Entry<SerialServer, Wish>> wishes() {
    List<Map.Entry<SerialServer, Wish>> wishes = new ArrayList<>();
    published.forEach(server -> wishes.add(Map.entry(server, Wish.of(server))));
    return wishes;
  }

  private OptionalInt freeChannel(Wish wish) {
    IntStream candidates =
        wish.channel().isPresent()
            ? wish.channel().stream().filter(Records::isChannel)
            : IntStream.rangeClosed(1, SerialPorts.LAST_CHANNEL);
    return candidates.filter(channel -> !listensOn(channel)).findFirst();
  }

  private void serve(SerialServer server, Wish wish, int channel) {
    Registration record = context.addRecord(Records.of(wish.uuid(), wish.name(), channel));
    byChannel.put(channel, new Served(server, wish, record));
  }

  private void tell(SerialServer server) {
    OptionalInt channel = channelOf(server);
    if (channel.equals(told.put(server, channel))) {
      return;
    }
    if (channel.isPresent()) {
      server.listening(channel.getAsInt());
    } else {
      Wish wish = Wish.of(server);
      BluetoothException cause =
          obstacle(wish.channel()).during("serve '" + Text.printable(wish.name()) + "'");
      LOG.log(Level.WARNING, cause.getMessage());
      server.notListening(cause);
    }
  }

  private static BluetoothException obstacle(OptionalInt wanted) {
    if (wanted.isEmpty()) {
      return new BluetoothException(Reason.BUSY, "every channel is taken");
    }
    int channel = wanted.getAsInt();
    return Records.isChannel(channel)
        ? new BluetoothException(Reason.BUSY, "channel " + channel + " is taken; choose another")
        : Records.noSuchChannel(channel);
  }

  @SuppressWarnings("ReferenceEquality") // Equal services are still two services.
  private OptionalInt channelOf(SerialServer server) {
    return byChannel.entrySet().stream()
        .filter(entry -> entry.getValue().server() == server)
        .mapToInt(Map.Entry::getKey)
        .findAny();
  }
}

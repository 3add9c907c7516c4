package bt.profile.spp.rfcomm;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.profile.Channel;
import bt.api.profile.Inheritance;
import bt.api.profile.ProfileContext;
import bt.api.serial.SerialConnection;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;

/** RFCOMM on one adapter: at most one usable session with each device. */
public final class Rfcomm {
  /** Its L2CAP port. */
  public static final int PSM = 3;

  /** With L2CAP's header, this fills the largest baseband packet. */
  static final int MTU = 1017;

  private static final int ATTEMPTS = 5;
  private static final int SHORTEST_PAUSE_MS = 100;
  private static final int LONGEST_PAUSE_MS = 1000;

  private final ProfileContext context;
  private final Host host;
  private final List<Session> sessions = new ArrayList<>();

  /** The L2CAP channels that we are opening. */
  private final Map<Address, CompletableFuture<Session>> dialling = new HashMap<>();

  /** The devices whose channel we closed because we were opening one too. */
  private final Set<Address> crossed = new HashSet<>();

  public Rfcomm(ProfileContext context, Host host) {
    this.context = context;
    this.host = host;
    context.listen(PSM, MTU, this::offered);
  }

  /** Opens a DLC, and first a session if there is none. */
  public CompletableFuture<SerialConnection> connect(Address device, int channel) {
    return attempt(device, channel, ATTEMPTS);
  }

  /** Ends the session with the device. Completes when its channel is gone. */
  public CompletableFuture<Void> disconnect(Address device) {
    Optional<Session> session = usable(device);
    session.ifPresent(
        found -> found.close(new BluetoothException(Reason.DISCONNECTED, "closed by this side")));
    return session.map(found -> found.gone.copy()).orElseGet(() -> completedFuture(null));
  }

  /** Sends whatever applications have made due. */
  public void pump() {
    List.copyOf(sessions).forEach(Session::pump);
  }

  /** No DISC is sent, as peers would take their streams for complete. */
  public void stop(BluetoothException cause) {
    List.copyOf(sessions).forEach(session -> session.fail(cause));
  }

  public Map<String, Object> dump() {
    Map<String, Object> byDevice = new TreeMap<>();
    sessions.forEach(session -> byDevice.put(session.device().toString(), session.dump()));
    return byDevice;
  }

  /** Writes the sessions, and gives their channels in the same order. */
  public List<Channel> save(ByteWriter out) {
    out.u16(sessions.size());
    sessions.forEach(session -> session.save(out));
    return sessions.stream().map(session -> session.channel).toList();
  }

  public void restore(ByteReader in, Inheritance inheritance) {
    int count = in.u16();
    for (int index = 0; index < count; index++) {
      inheritance.adopt(index, channel -> keep(Session.restore(context, host, channel, in)));
    }
  }

  /** When both sides begin at once, each refuses the other and retries (RFCOMM 1.2, 5.2.1). */
  private CompletableFuture<SerialConnection> attempt(Address device, int channel, int left) {
    return session(device)
        .thenCompose(session -> session.open(channel))
        .exceptionallyCompose(
            failure ->
                left > 1 && BluetoothException.from(failure) instanceof SessionEnded
                    ? pause().thenCompose(unused -> attempt(device, channel, left - 1))
                    : failedFuture(failure));
  }

  private CompletableFuture<Void> pause() {
    CompletableFuture<Void> over = new CompletableFuture<>();
    int millis = ThreadLocalRandom.current().nextInt(SHORTEST_PAUSE_MS, LONGEST_PAUSE_MS);
    context.scheduler().schedule(Duration.ofMillis(millis), () -> over.complete(null));
    return over;
  }

  private CompletableFuture<Session> session(Address device) {
    Optional<Session> usable = usable(device);
    if (usable.isPresent()) {
      return completedFuture(usable.get());
    }
    CompletableFuture<Session> pending = dialling.get(device);
    return pending == null ? dial(device) : pending;
  }

  private CompletableFuture<Session> dial(Address device) {
    CompletableFuture<Session> result = new CompletableFuture<>();
    dialling.put(device, result);
    context
        .connect(
            device,
            PSM,
            MTU,
            channel -> {
              dialling.remove(device);
              crossed.remove(device);
              Session session = start(channel, true);
              result.complete(session);
              return session;
            })
        .whenComplete(
            (channel, failure) -> {
              if (failure != null) {
                dialling.remove(device, result);
                BluetoothException cause = BluetoothException.from(failure);
                result.completeExceptionally(
                    crossed.remove(device)
                        ? new SessionEnded(String.valueOf(cause.getMessage()))
                        : cause);
              }
            });
    return result;
  }

  private Channel.Handler offered(Channel channel) {
    Address device = channel.peer();
    if (dialling.containsKey(device)) {
      crossed.add(device);
    } else if (usable(device).isEmpty()) {
      return start(channel, false);
    }
    context.count("second-session");
    channel.close();
    return packet -> {};
  }

  private Session start(Channel channel, boolean initiator) {
    Session session = keep(new Session(context, host, channel, initiator));
    session.start();
    return session;
  }

  private Session keep(Session session) {
    sessions.add(session);
    session.gone.thenRun(() -> sessions.remove(session));
    return session;
  }

  private Optional<Session> usable(Address device) {
    return sessions.stream()
        .filter(session -> session.isUsable() && session.device().equals(device))
        .findAny();
  }
}

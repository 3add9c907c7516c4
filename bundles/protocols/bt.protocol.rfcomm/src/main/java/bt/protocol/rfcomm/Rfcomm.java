package bt.protocol.rfcomm;

import static java.util.concurrent.CompletableFuture.completedFuture;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.profile.Channel;
import bt.api.profile.Endpoint;
import bt.api.profile.ProfileContext;
import bt.api.protocol.ChannelProvider;
import bt.api.protocol.ChannelProvider.Listeners;
import bt.api.protocol.ChannelRequest;
import bt.api.state.Kept;
import bt.api.state.KeptMap;
import java.time.Duration;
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
final class Rfcomm implements ChannelProvider.Running {
  /** Its L2CAP port. */
  static final int PSM = 3;

  /** With L2CAP's header, this fills the largest baseband packet. */
  static final int MTU = 1017;

  private static final Endpoint CARRIER = Endpoint.l2cap(PSM).mtu(MTU);
  private static final int ATTEMPTS = 5;
  private static final int SHORTEST_PAUSE_MS = 100;
  private static final int LONGEST_PAUSE_MS = 1000;

  private final ProfileContext context;
  private final Listeners listeners;
  private final @Kept KeptMap<Channel, Session> sessions = new KeptMap<>(this::newSession);

  /** The L2CAP channels that we are opening. */
  private final Map<Address, CompletableFuture<Session>> dialling = new HashMap<>();

  /** The devices whose channel we closed because we were opening one too. */
  private final Set<Address> crossed = new HashSet<>();

  Rfcomm(ProfileContext context, Listeners listeners) {
    this.context = context;
    this.listeners = listeners;
    context.listen(CARRIER, this::offered);
  }

  /** Opens a DLC, and first a session if there is none. */
  @Override
  public void connect(ChannelRequest request) {
    attempt(request, ATTEMPTS);
  }

  /** Ends the session with the device. Completes when its channel is gone. */
  @Override
  public CompletableFuture<Void> disconnect(Address device) {
    Optional<Session> session = usable(device);
    session.ifPresent(
        found -> found.close(new BluetoothException(Reason.DISCONNECTED, "closed by this side")));
    return session.map(found -> found.gone.copy()).orElseGet(() -> completedFuture(null));
  }

  /** No DISC is sent, as peers would take their streams for complete. */
  @Override
  public void stop() {
    BluetoothException cause = new BluetoothException(Reason.NOT_READY, "RFCOMM has stopped");
    List.copyOf(sessions.values()).forEach(session -> session.fail(cause));
  }

  @Override
  public Map<String, Object> dump() {
    Map<String, Object> byDevice = new TreeMap<>();
    sessions.forEach((channel, session) -> byDevice.put(channel.peer().toString(), session.dump()));
    return Map.of("devices", byDevice);
  }

  /** When both sides begin at once, each refuses the other and retries (RFCOMM 1.2, 5.2.1). */
  private void attempt(ChannelRequest request, int left) {
    session(request.device())
        .thenCompose(session -> session.open(request))
        .exceptionally(
            failure -> {
              BluetoothException cause = BluetoothException.from(failure);
              if (left > 1 && cause instanceof SessionEnded) {
                int pause =
                    ThreadLocalRandom.current().nextInt(SHORTEST_PAUSE_MS, LONGEST_PAUSE_MS);
                context
                    .scheduler()
                    .schedule(Duration.ofMillis(pause), () -> attempt(request, left - 1));
              } else {
                request.refuse(cause);
              }
              return null;
            });
  }

  private CompletableFuture<Session> session(Address device) {
    return usable(device)
        .map(CompletableFuture::completedFuture)
        .orElseGet(() -> dialling.computeIfAbsent(device, this::dial));
  }

  private CompletableFuture<Session> dial(Address device) {
    return context
        .connect(device, CARRIER, channel -> start(channel, true))
        .handleAsync(
            (channel, failure) -> {
              dialling.remove(device);
              boolean crossing = crossed.remove(device);
              if (failure == null) {
                return usable(device).orElseThrow(() -> new SessionEnded("the session ended"));
              }
              BluetoothException cause = BluetoothException.from(failure);
              throw crossing ? new SessionEnded(String.valueOf(cause.getMessage())) : cause;
            },
            context);
  }

  private Channel.Handler offered(Channel channel) {
    Address device = channel.peer();
    if (dialling.containsKey(device)) {
      crossed.add(device);
    } else if (usable(device).isEmpty()) {
      return start(channel, false);
    }
    context.count("second-session");
    return channel.refuse();
  }

  private Session start(Channel channel, boolean initiator) {
    Session session = sessions.obtain(channel);
    session.start(initiator);
    return session;
  }

  private Session newSession(Channel channel) {
    Session session = new Session(context, listeners, channel);
    session.gone.thenRun(() -> sessions.remove(channel));
    return session;
  }

  private Optional<Session> usable(Address device) {
    return sessions.values().stream()
        .filter(session -> session.isUsable() && session.channel.peer().equals(device))
        .findAny();
  }
}

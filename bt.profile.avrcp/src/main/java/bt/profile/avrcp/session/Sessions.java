package bt.profile.avrcp.session;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.profile.Channel;
import bt.api.profile.Handover;
import bt.api.profile.Inheritance;
import bt.api.profile.ProfileContext;
import bt.api.profile.RunningProfile;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.PrimitiveIterator;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;

/** The sessions of one adapter, and the roles that take part in them. */
final class Sessions implements RunningProfile, Connector.Listener {
  private final ProfileContext context;
  private final Map<Role, RunningRole<?>> roles = new EnumMap<>(Role.class);
  private final Map<Address, Session> sessions = new LinkedHashMap<>();

  /** The roles that were told to disconnect from a device while its channel was being opened. */
  private final Map<Address, Set<Role>> withdrawn = new HashMap<>();

  private final Records records;

  private final AudioWatch audio;
  private final Connector connector;

  Sessions(ProfileContext context) {
    this.context = context;
    this.records = new Records(context);
    this.audio = new AudioWatch(context, this::openUnasked);
    this.connector = new Connector(context, audio, this);
    context.listenReliable(Browsing.PSM, Browsing.MTU, this::browsingOpened);
  }

  void add(Role role, RunningRole<?> running) {
    // A role whose start failed is never stopped.
    forget(role);
    roles.put(role, running);
    records.advertise(roles.keySet());
    sessions.values().forEach(running::join);
  }

  void remove(Role role) {
    forget(role);
    records.advertise(roles.keySet());
    List.copyOf(sessions.values()).forEach(this::closeIfUnused);
  }

  CompletableFuture<Void> connect(Role role, Address device) {
    withdrawn.getOrDefault(device, new HashSet<>()).remove(role);
    return connector
        .open(device)
        .thenRun(
            () -> {
              RunningRole<?> running = roles.get(role);
              Session session = sessions.get(device);
              if (running != null && session != null && wants(role, device)) {
                running.join(session);
              }
            });
  }

  /** The channel, or the attempt at one, stays for as long as the other role has a use for it. */
  void disconnect(Role role, Address device) {
    Session session = sessions.get(device);
    if (session != null) {
      Objects.requireNonNull(roles.get(role)).leave(session);
      closeIfUnused(session);
      return;
    }
    if (connector.isOpening(device)) {
      withdrawn.computeIfAbsent(device, key -> EnumSet.noneOf(Role.class)).add(role);
      connector
          .open(device)
          .whenComplete((done, failure) -> context.execute(() -> withdrawn.remove(device)));
    }
    if (roles.keySet().stream().noneMatch(other -> other != role && wants(other, device))) {
      close(device);
    }
  }

  /** Completes when the device has a session. Opens one only beside its audio. */
  CompletableFuture<Void> require(Address device) {
    if (sessions.containsKey(device)) {
      return completedFuture(null);
    }
    return audio.isConnected(device) || connector.isOpening(device)
        ? connector.open(device)
        : failedFuture(notConnected());
  }

  static BluetoothException notConnected() {
    return new BluetoothException(
        BluetoothException.Reason.NOT_READY,
        "it is not connected for remote control; connect it first");
  }

  private void close(Address device) {
    audio.cancelWait(device);
    connector.close(device);
  }

  Map<String, Object> dump(Address device) {
    Session session = sessions.get(device);
    return session == null ? Map.of() : session.dump();
  }

  @Override
  public Map<String, Object> dump() {
    return Map.of("channels", sessions.keySet().stream().map(Address::toString).toList());
  }

  Session of(Address device) {
    return Objects.requireNonNull(sessions.get(device));
  }

  @Override
  public boolean isReadyToHandOver() {
    return connector.opening().isEmpty() && sessions.values().stream().allMatch(Session::isIdle);
  }

  @Override
  public Optional<Handover> handOver() {
    List<Channel> channels = new ArrayList<>();
    ByteWriter out = ByteWriter.bigEndian().u16(sessions.size());
    sessions.forEach(
        (device, session) -> {
          Saved.flag(out, connector.isOurs(device));
          session.save(out);
          session.browsing().save(out);
          channels.add(session.channel());
          session.browsing().channel().ifPresent(channels::add);
        });
    audio.save(out);
    out.u16(connector.opening().size());
    connector.opening().forEach(out::address);
    return Optional.of(new Handover(Saved.VERSION, out.toArray(), channels));
  }

  @Override
  public boolean readsHandover(int version) {
    return Saved.isReadable(version);
  }

  @Override
  public void takeOver(Inheritance inheritance) {
    ByteReader in = ByteReader.bigEndian(inheritance.state());
    PrimitiveIterator.OfInt places = IntStream.iterate(0, place -> place + 1).iterator();
    for (int left = in.u16(); left > 0; left--) {
      boolean ours = Saved.flag(in);
      Channel channel =
          inheritance.adopt(
              places.nextInt(), adopted -> connector.keep(adopted, ours, newSession(adopted)));
      Session session = of(channel.peer());
      session.restore(in);
      session.browsing().restore(in, acceptor -> inheritance.adopt(places.nextInt(), acceptor));
    }
    audio.restore(in);
    for (int left = in.u16(); left > 0; left--) {
      openUnasked(in.address());
    }
    in.expectEnd();
    // A role without a predecessor gets no takeOver.
    context.execute(
        () ->
            roles.values().stream()
                .filter(role -> !role.hasTakenOver())
                .forEach(role -> sessions.values().forEach(role::join)));
  }

  @Override
  public Channel.Handler opened(Channel channel) {
    Session session = newSession(channel);
    roles.forEach(
        (role, running) -> {
          if (wants(role, channel.peer())) {
            running.join(session);
          }
        });
    session.start();
    context.execute(() -> closeIfUnused(session));
    return session;
  }

  @Override
  public void closed(Address device) {
    audio.cancelWait(device);
    Session session = sessions.remove(device);
    if (session != null) {
      roles.values().forEach(role -> role.leave(session));
    }
  }

  private Channel.Handler browsingOpened(Channel channel) {
    Session session = sessions.get(channel.peer());
    return session == null ? Connector.shut(channel) : session.browsing().opened(channel);
  }

  private boolean wants(Role role, Address device) {
    return Objects.requireNonNull(roles.get(role)).admits(device)
        && !withdrawn.getOrDefault(device, Set.of()).contains(role);
  }

  private void closeIfUnused(Session session) {
    if (!session.hasParties() && session.equals(sessions.get(session.device()))) {
      close(session.device());
    }
  }

  private Session newSession(Channel channel) {
    Session session = new Session(context, channel, audio);
    sessions.put(channel.peer(), session);
    return session;
  }

  private void forget(Role role) {
    RunningRole<?> running = roles.remove(role);
    if (running != null) {
      sessions.values().forEach(running::leave);
    }
  }

  private void openUnasked(Address device) {
    if (roles.keySet().stream().noneMatch(role -> wants(role, device))) {
      return;
    }
    connector
        .open(device)
        .exceptionally(
            failure -> {
              Log.debug("open remote control with " + device, failure);
              return null;
            });
  }
}

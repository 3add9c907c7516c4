package bt.profile.avrcp.session;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.profile.Handover;
import bt.api.profile.Inheritance;
import bt.api.profile.ProfileContext;
import bt.api.profile.RunningProfile;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/** What the two profiles have in common: a party in each session, and connecting. */
public abstract class RunningRole<P extends Party> implements RunningProfile {
  private final ProfileContext context;
  private final Role role;
  private final Sessions sessions;
  private final Map<Address, P> parties = new LinkedHashMap<>();
  private boolean tookOver;

  protected RunningRole(ProfileContext context, Role role) {
    this.context = context;
    this.role = role;
    this.sessions = context.shared(Sessions.class, Sessions::new);
  }

  /** Starts to take part in every present and future session. */
  public final RunningProfile begin() {
    sessions.add(role, this);
    return this;
  }

  protected abstract P newParty(Session session);

  protected final List<P> parties() {
    return List.copyOf(parties.values());
  }

  /** Runs an application's request, from any thread, on the device's party. */
  protected final <T> CompletableFuture<T> request(
      Address device, String operation, Function<P, CompletableFuture<T>> action) {
    return context.call(
        () ->
            explain(operation, require(device).thenCompose(open -> action.apply(partyOf(device)))));
  }

  @Override
  public final CompletableFuture<Void> connect(Address device) {
    return explain("open remote control with " + device, sessions.connect(role, device));
  }

  @Override
  public final CompletableFuture<Void> disconnect(Address device) {
    sessions.disconnect(role, device);
    return completedFuture(null);
  }

  @Override
  public final void stop() {
    sessions.remove(role);
  }

  @Override
  public final Map<String, Object> dump() {
    Map<String, Object> devices = new LinkedHashMap<>();
    parties.forEach(
        (device, party) -> {
          Map<String, Object> state = new TreeMap<>(sessions.dump(device));
          state.putAll(party.dump());
          devices.put(device.toString(), state);
        });
    return Map.of("devices", devices);
  }

  @Override
  public final Optional<Handover> handOver() {
    ByteWriter out = ByteWriter.bigEndian();
    save(out);
    out.u16(parties.size());
    parties.forEach((device, party) -> party.save(out.address(device)));
    return Optional.of(new Handover(Saved.VERSION, out.toArray(), List.of()));
  }

  @Override
  public final boolean readsHandover(int version) {
    return Saved.isReadable(version);
  }

  @Override
  public final void takeOver(Inheritance inheritance) {
    tookOver = true;
    ByteReader in = ByteReader.bigEndian(inheritance.state());
    restore(in);
    for (int left = in.u16(); left > 0; left--) {
      Session session = sessions.of(in.address());
      P party = admit(session);
      party.restore(in);
      session.resume(role, party);
    }
    in.expectEnd();
  }

  /** Writes what belongs to no device. */
  protected void save(ByteWriter out) {}

  protected void restore(ByteReader in) {}

  final boolean hasTakenOver() {
    return tookOver;
  }

  final boolean admits(Address device) {
    return context.refusal(device).isEmpty();
  }

  /** Takes part in the session, unless it does or may not. */
  final void join(Session session) {
    if (!parties.containsKey(session.device()) && admits(session.device())) {
      session.add(role, admit(session));
    }
  }

  final void leave(Session session) {
    session.remove(role);
    P party = parties.remove(session.device());
    if (party != null) {
      party.leave();
      context.setConnected(session.device(), false);
    }
  }

  private P admit(Session session) {
    P party = newParty(session);
    parties.put(session.device(), party);
    context.setConnected(session.device(), true);
    return party;
  }

  private CompletableFuture<Void> require(Address device) {
    return parties.containsKey(device)
        ? completedFuture(null)
        : context
            .refusal(device)
            .map(CompletableFuture::<Void>failedFuture)
            .orElseGet(() -> sessions.require(device));
  }

  private P partyOf(Address device) {
    P party = parties.get(device);
    if (party == null) {
      throw Sessions.notConnected();
    }
    return party;
  }

  private static <T> CompletableFuture<T> explain(String operation, CompletableFuture<T> result) {
    return result.exceptionallyCompose(
        failure -> failedFuture(BluetoothException.from(failure).during(operation)));
  }
}

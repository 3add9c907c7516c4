package bt.profile.spp;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.Registration;
import bt.api.adapter.Event;
import bt.api.profile.ProfileContext;
import bt.api.profile.Services;
import bt.api.serial.SerialConnection;
import bt.api.serial.SerialConnection.ProfileEnd;
import bt.profile.spp.rfcomm.Host;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/**
 * The open connections. Each one's end is published, and so held and watched by the core: that is
 * how the application's moves reach us, and how a successor finds the same objects.
 */
final class Connections implements Host {
  static final int LIMIT = 64;

  private final ProfileContext context;
  private final Servers servers;
  private final Services<ProfileEnd> published;
  private final Map<SerialConnection, Registration> open = new HashMap<>();
  private int opening;

  /** The callback runs when an application has read, written or closed, and after a handover. */
  Connections(ProfileContext context, Servers servers, Runnable moved) {
    this.context = context;
    this.servers = servers;
    this.published = context.track(ProfileEnd.class, moved);
  }

  private boolean isFull() {
    return open.size() + opening >= LIMIT;
  }

  /** Keeps a place for a connection of ours for as long as it is being made. */
  CompletableFuture<SerialConnection> reserve(
      Supplier<CompletableFuture<SerialConnection>> connect) {
    if (isFull()) {
      return CompletableFuture.failedFuture(
          new BluetoothException(
              Reason.BUSY, LIMIT + " serial connections are open; close one first"));
    }
    opening++;
    return connect.get().whenComplete((connection, failure) -> opening--);
  }

  boolean isOpening() {
    return opening > 0;
  }

  @Override
  public boolean accepts(int channel) {
    return !isFull() && servers.listensOn(channel);
  }

  @Override
  public void opened(SerialConnection connection) {
    hold(connection);
    report(connection, "open");
    if (connection.isIncoming()) {
      servers.give(connection);
    }
  }

  @Override
  public void closed(SerialConnection connection) {
    Optional.ofNullable(open.remove(connection)).ifPresent(Registration::close);
    Address device = connection.device();
    context.setConnected(
        device, open.keySet().stream().anyMatch(other -> other.device().equals(device)));
    report(connection, "closed");
  }

  @Override
  public Optional<SerialConnection> inherit(Address device, int channel, boolean incoming) {
    Optional<SerialConnection> found =
        published.all().stream()
            .map(ProfileEnd::connection)
            .filter(each -> each.device().equals(device))
            .filter(each -> each.channel() == channel && each.isIncoming() == incoming)
            .findAny();
    found.ifPresent(this::hold);
    return found;
  }

  private void hold(SerialConnection connection) {
    open.put(connection, context.publish(ProfileEnd.class, connection.profileEnd()));
    context.setConnected(connection.device(), true);
  }

  private void report(SerialConnection connection, String state) {
    context.emit(
        Event.of("serial", connection.device())
            .with("channel", connection.channel())
            .with("incoming", connection.isIncoming())
            .with("state", state));
  }
}

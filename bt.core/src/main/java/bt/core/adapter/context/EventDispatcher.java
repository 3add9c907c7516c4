package bt.core.adapter.context;

import bt.api.Bearer;
import bt.api.adapter.Adapter;
import bt.api.adapter.AdapterListener;
import bt.api.adapter.AdapterState;
import bt.api.adapter.AdapterStatus;
import bt.api.adapter.ConnectionState;
import bt.api.adapter.Device;
import bt.api.adapter.Event;
import bt.api.adapter.ProfileStatus;
import bt.core.profile.ProfileReport;
import bt.core.runtime.Callbacks;
import bt.core.runtime.Whiteboard;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.function.BiConsumer;
import java.util.function.Function;

/** Tells the listeners, first by the typed method and then as an {@link Event}, and subscribers. */
public final class EventDispatcher {
  private static final Logger LOG = System.getLogger(EventDispatcher.class.getName());

  private final Function<String, Adapter> adapterFor;
  private final Whiteboard.Tracked<AdapterListener> listeners;
  private final Callbacks callbacks;
  public final Subscriptions subscriptions;

  EventDispatcher(
      Function<String, Adapter> adapterFor,
      Whiteboard.Tracked<AdapterListener> listeners,
      Callbacks callbacks) {
    this.adapterFor = adapterFor;
    this.listeners = listeners;
    this.callbacks = callbacks;
    this.subscriptions = new Subscriptions(callbacks);
  }

  /** Announces each difference between two statuses. */
  public void statusChanged(AdapterStatus before, AdapterStatus now) {
    if (before.state() != now.state()) {
      stateChanged(before.state(), now.state(), now.failure());
      if (now.state() == AdapterState.ON && now.address().isPresent()) {
        LOG.log(
            Level.INFO, "the adapter is on, as " + now.address().get() + " (" + now.name() + ")");
      }
    }
    now.profiles().stream()
        .filter(profile -> !before.profiles().contains(profile))
        .forEach(this::profileChanged);
    List<String> present = now.profiles().stream().map(ProfileStatus::name).toList();
    before.profiles().stream()
        .filter(old -> old.state() != ProfileStatus.State.MISSING && !present.contains(old.name()))
        .forEach(gone -> profileChanged(ProfileReport.missing(gone.name())));
    ConnectionState from = before.connectionState();
    ConnectionState to = now.connectionState();
    if (from != to) {
      tell((listener, adapter) -> listener.connectionStateChanged(adapter, from, to));
      publish(Event.of("connection").with("from", from.name()).with("to", to.name()));
    }
    if (!properties(before).equals(properties(now))) {
      tell((listener, adapter) -> listener.propertiesChanged(adapter, now));
      publish(properties(now));
    }
  }

  public void deviceChanged(Device device) {
    tell((listener, adapter) -> listener.deviceChanged(adapter, device));
    Event named = with(Event.of("device", device.address()), "name", device.name());
    named = with(named, "alias", device.alias());
    publish(
        with(named, "last_seen", device.lastSeen().map(Instant::toString))
            .with("class", "0x%06x".formatted(device.deviceClass()))
            .with("uuids", device.uuids().stream().map(UUID::toString).toList())
            .with("bond", device.bondState().name())
            .with("connected", device.isConnected())
            .with("profiles", List.copyOf(device.connectedProfiles()))
            .with("connecting", profilesIn(ConnectionState.CONNECTING, device))
            .with("disconnecting", profilesIn(ConnectionState.DISCONNECTING, device))
            .with("bearers", names(device.bearers()))
            .with("bonds", names(device.bonds())));
  }

  public void publish(Event event) {
    tell((listener, adapter) -> listener.event(adapter, event));
    subscriptions.offer(event);
  }

  private void stateChanged(AdapterState from, AdapterState to, Optional<String> failure) {
    tell((listener, adapter) -> listener.leStateChanged(adapter, from, to));
    if (from.withoutLe() != to.withoutLe()) {
      tell((listener, adapter) -> listener.stateChanged(adapter, from.withoutLe(), to.withoutLe()));
    }
    publish(
        with(
            Event.of("state").with("from", from.name()).with("to", to.name()), "failure", failure));
  }

  private void profileChanged(ProfileStatus profile) {
    tell((listener, adapter) -> listener.profileChanged(adapter, profile));
    publish(
        with(
            Event.of("profile").with("name", profile.name()).with("state", profile.state().name()),
            "reason",
            profile.reason()));
  }

  private static List<String> profilesIn(ConnectionState state, Device device) {
    return device.connections().keySet().stream()
        .filter(name -> device.connectionState(name) == state)
        .toList();
  }

  private static List<String> names(Set<Bearer> bearers) {
    return bearers.stream().map(Bearer::name).sorted().toList();
  }

  private static Event properties(AdapterStatus status) {
    return Event.of("properties")
        .with("name", status.name())
        .with("class", "0x%06x".formatted(status.deviceClass()))
        .with("uuids", status.uuids().stream().map(UUID::toString).toList())
        .with("scan_mode", status.scanMode().name());
  }

  private static Event with(Event event, String key, Optional<String> value) {
    return value.map(text -> event.with(key, text)).orElse(event);
  }

  private void tell(BiConsumer<AdapterListener, Adapter> call) {
    for (Whiteboard.Entry<AdapterListener> entry : listeners.entries()) {
      callbacks.call(
          entry.service(), listener -> call.accept(listener, adapterFor.apply(entry.bundle())));
    }
  }
}

package bt.profile.avrcp.controller;

import bt.api.Address;
import bt.api.io.ByteReader;
import bt.api.media.RemotePlayer.Listener;
import bt.api.profile.ProfileContext;
import bt.profile.avrcp.session.Session;
import bt.profile.avrcp.support.GuardedServices;
import bt.profile.avrcp.transaction.Subscriptions;
import bt.profile.avrcp.wire.PduType;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import java.util.function.Function;

/** The device with the player, as each part of the car's side is given it. */
record Peer(
    ProfileContext context,
    Session session,
    Subscriptions subscriptions,
    GuardedServices<Listener> listeners) {
  <T> CompletableFuture<T> ask(PduType type, Function<ByteReader, T> reader, byte... parameters) {
    return session.requester().ask(type, reader, parameters);
  }

  /** Tells the applications' listeners of this device. */
  void tell(BiConsumer<Listener, Address> news) {
    Address device = session.device();
    listeners.tellAll(listener -> news.accept(listener, device));
  }
}

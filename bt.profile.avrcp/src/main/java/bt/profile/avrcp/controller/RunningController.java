package bt.profile.avrcp.controller;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.media.MediaKey;
import bt.api.media.PlayMode;
import bt.api.media.Playback;
import bt.api.media.QueueItem;
import bt.api.media.RemotePlayer;
import bt.api.profile.ProfileContext;
import bt.api.state.Kept;
import bt.api.state.KeptMap;
import bt.profile.avrcp.connection.Role;
import bt.profile.avrcp.connection.RunningRole;
import bt.profile.avrcp.connection.SdpRecords;
import bt.profile.avrcp.session.Session;
import bt.profile.avrcp.support.GuardedServices;
import java.util.List;
import java.util.Locale;
import java.util.OptionalLong;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;

/** The car's side on one adapter. */
final class RunningController extends RunningRole<ControllerHandler> {
  private final ProfileContext context;
  private final GuardedServices<RemotePlayer.Listener> listeners;
  private final @Kept LocalVolume volume;
  private final @Kept KeptMap<Session, ControllerHandler> handlers =
      new KeptMap<>(this::newHandler);

  RunningController(ProfileContext context) {
    super(context, Role.CONTROLLER);
    this.context = context;
    this.volume =
        new LocalVolume(
            context, () -> handlers.values().forEach(ControllerHandler::volumeMayHaveChanged));
    this.listeners =
        new GuardedServices<>(
            context, RemotePlayer.Listener.class, "the player listener", () -> {});
    context.publish(RemotePlayer.class, new Players());
  }

  @Override
  protected KeptMap<Session, ControllerHandler> handlers() {
    return handlers;
  }

  @Override
  public boolean connectsTo(Set<UUID> peerServices) {
    return peerServices.contains(SdpRecords.TARGET);
  }

  private ControllerHandler newHandler(Session session) {
    return new ControllerHandler(
        context, session, volume, () -> playsOurAudio(session.device()), listeners);
  }

  private final class Players implements RemotePlayer {
    @Override
    public CompletableFuture<List<Player>> players(Address device) {
      return request(device, "list the players of " + device, handler -> handler.lists().players());
    }

    @Override
    public CompletableFuture<Void> address(Address device, int player) {
      return request(
          device,
          "address player " + player + " of " + device,
          handler -> handler.lists().address(player));
    }

    @Override
    public CompletableFuture<List<QueueItem>> queue(Address device) {
      return request(device, "read the queue of " + device, handler -> handler.lists().queue());
    }

    @Override
    public CompletableFuture<OptionalLong> currentItem(Address device) {
      return request(
          device,
          "read the current item of " + device,
          handler ->
              handler.lists().beginBrowsing().thenCompose(open -> handler.player().currentItem()));
    }

    @Override
    public CompletableFuture<Void> playItem(Address device, long id) {
      return request(device, "play an item on " + device, handler -> handler.lists().playItem(id));
    }

    @Override
    public CompletableFuture<PlayMode> mode(Address device) {
      return request(device, "read the play mode of " + device, handler -> handler.mode().read());
    }

    @Override
    public CompletableFuture<Void> setMode(Address device, PlayMode mode) {
      return request(device, "set the play mode of " + device, handler -> handler.mode().set(mode));
    }

    @Override
    public CompletableFuture<Playback> playback(Address device) {
      return request(device, "read the track of " + device, handler -> handler.player().read());
    }

    @Override
    public CompletableFuture<Void> press(Address device, MediaKey key) {
      String name = key.name().toLowerCase(Locale.ROOT).replace('_', ' ');
      String operation = "press " + name + " on " + device;
      AtomicBoolean sent = new AtomicBoolean();
      return request(
              device,
              operation,
              handler -> {
                sent.set(true);
                return handler.player().press(key);
              })
          .exceptionallyCompose(
              failure -> {
                // NOT_READY invites another try, which would press the key twice.
                boolean orphaned =
                    sent.get() && BluetoothException.from(failure).reason() == Reason.NOT_READY;
                return CompletableFuture.failedFuture(
                    orphaned
                        ? new BluetoothException(
                                Reason.FAILED,
                                "it was sent, but the profile was updated or stopped before the answer")
                            .during(operation)
                        : failure);
              });
    }
  }
}

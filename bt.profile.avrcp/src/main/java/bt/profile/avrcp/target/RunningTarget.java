package bt.profile.avrcp.target;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.media.DisplayLayer;
import bt.api.media.Playback;
import bt.api.media.RemoteVolume;
import bt.api.media.VolumeControl;
import bt.api.profile.ProfileContext;
import bt.api.state.Kept;
import bt.api.state.KeptMap;
import bt.profile.avrcp.connection.Role;
import bt.profile.avrcp.connection.RunningRole;
import bt.profile.avrcp.connection.SdpRecords;
import bt.profile.avrcp.session.Session;
import bt.profile.avrcp.support.Refresh;
import bt.profile.avrcp.wire.EventId;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The player's side on one adapter. */
final class RunningTarget extends RunningRole<TargetHandler> {
  private final ProfileContext context;
  private final Refresh refresh = new Refresh("read the player", this::update);

  /** What readings have found, and devices have yet to be told. */
  private final @Kept Set<EventId> changes = EnumSet.noneOf(EventId.class);

  private final @Kept LocalPlayer player;
  private final @Kept MediaPlayerList players;
  private final @Kept DisplayLayers layers;
  private final @Kept KeptMap<Session, TargetHandler> handlers = new KeptMap<>(this::newHandler);

  RunningTarget(ProfileContext context) {
    super(context, Role.TARGET);
    this.context = context;
    this.player = new LocalPlayer(context, refresh, changes::add);
    this.players = new MediaPlayerList(context, refresh, this::playersChanged);
    this.layers = new DisplayLayers(context, refresh);
    context.publish(RemoteVolume.class, new Volumes());
  }

  @Override
  protected KeptMap<Session, TargetHandler> handlers() {
    return handlers;
  }

  @Override
  public boolean connectsTo(Set<UUID> peerServices) {
    return Stream.of(SdpRecords.REMOTE_CONTROL, SdpRecords.CONTROLLER, SdpRecords.TARGET)
        .anyMatch(peerServices::contains);
  }

  /** Layers read the settings, such as an offset for this device. */
  @Override
  public void settingsChanged() {
    refresh.run();
  }

  private TargetHandler newHandler(Session session) {
    return new TargetHandler(context, session, player, players, refresh);
  }

  private void playersChanged(EventId event) {
    changes.add(event);
    player.queueMayHaveChanged();
  }

  /** Reads the other bundles' services, and then brings every device up to date. */
  private CompletableFuture<Void> update() {
    return CompletableFuture.allOf(
            layers.readDelay(), players.read().thenCompose(read -> player.read()))
        .thenCompose(read -> show(player.playing()));
  }

  private CompletableFuture<Void> show(LocalPlayer.Playing playing) {
    Playback playback = playing.playback();
    Map<Session, CompletableFuture<DisplayLayer.@Nullable View>> views = new LinkedHashMap<>();
    for (Session session : handlers.keySet()) {
      views.put(
          session,
          playback
              .track()
              .map(track -> layers.view(track, playback.position(), session.device()))
              .orElse(completedFuture(null)));
    }
    return CompletableFuture.allOf(views.values().toArray(CompletableFuture<?>[]::new))
        .thenRun(
            () -> {
              views.keySet().retainAll(handlers.keySet());
              views.forEach(
                  (session, view) ->
                      handlers.obtain(session).update(changes, playing, view.join()));
              changes.clear();
            });
  }

  private final class Volumes implements RemoteVolume {
    @Override
    public CompletableFuture<Integer> volume(Address device) {
      return request(device, "read the volume of " + device, handler -> handler.volume().get());
    }

    @Override
    public CompletableFuture<Integer> setVolume(Address device, int volume) {
      String operation = "set the volume of " + device;
      if (volume < 0 || volume > VolumeControl.MAX) {
        String cause = volume + " is not from 0 to " + VolumeControl.MAX;
        return failedFuture(new BluetoothException(Reason.INVALID, cause).during(operation));
      }
      return request(device, operation, handler -> handler.volume().set(volume));
    }
  }
}

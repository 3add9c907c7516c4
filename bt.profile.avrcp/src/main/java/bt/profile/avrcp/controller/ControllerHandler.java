package bt.profile.avrcp.controller;

import bt.api.adapter.Event;
import bt.api.io.ByteReader;
import bt.api.media.RemotePlayer;
import bt.api.profile.ProfileContext;
import bt.api.state.Kept;
import bt.profile.avrcp.session.RoleHandler;
import bt.profile.avrcp.session.Session;
import bt.profile.avrcp.support.GuardedServices;
import bt.profile.avrcp.transaction.Subscriptions;
import bt.profile.avrcp.wire.EventId;
import bt.profile.avrcp.wire.PassThrough;
import bt.profile.avrcp.wire.Pdu;
import bt.profile.avrcp.wire.PduType;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.IntUnaryOperator;

/** The car's side towards one device. */
final class ControllerHandler implements RoleHandler {
  /** Sixteen presses cover the range. */
  private static final int VOLUME_STEP = 8;

  private static final int UNREAD = -1;

  private final ProfileContext context;
  private final Session session;
  private final LocalVolume volume;
  private final BooleanSupplier playsOurAudio;
  private final @Kept Subscriptions subscriptions;
  private final @Kept DevicePlayer player;
  private final @Kept DeviceMode mode;
  private final @Kept DeviceLists lists;

  /** What the device knows, or could have read. */
  private @Kept int volumeSeen = UNREAD;

  ControllerHandler(
      ProfileContext context,
      Session session,
      LocalVolume volume,
      BooleanSupplier playsOurAudio,
      GuardedServices<RemotePlayer.Listener> listeners) {
    this.context = context;
    this.session = session;
    this.volume = volume;
    this.playsOurAudio = playsOurAudio;
    this.subscriptions = new Subscriptions(context, session.device(), session.requester());
    Peer peer = new Peer(context, session, subscriptions, listeners);
    this.player = new DevicePlayer(peer);
    this.mode = new DeviceMode(peer);
    this.lists = new DeviceLists(peer);
  }

  @Override
  public void join() {
    volume.announce();
  }

  @Override
  public Subscriptions subscriptions() {
    return subscriptions;
  }

  DevicePlayer player() {
    return player;
  }

  DeviceMode mode() {
    return mode;
  }

  DeviceLists lists() {
    return lists;
  }

  void volumeMayHaveChanged() {
    int before = volumeSeen;
    volumeSeen = volume.get();
    if (before == UNREAD) {
      // A registration that is older than this handler was answered by another.
      session.notifications().changedIfRegistered(EventId.VOLUME);
    } else if (before != volumeSeen) {
      session.notifications().changed(EventId.VOLUME);
    }
  }

  /** A speaker that also has the player's role would take a made-up volume for its own. */
  @Override
  public Set<EventId> events() {
    return playsOurAudio.getAsBoolean() && !volume.isReal() ? Set.of() : Set.of(EventId.VOLUME);
  }

  @Override
  public byte[] value(EventId event) {
    return new byte[] {(byte) volume.get()};
  }

  @Override
  public Optional<CompletableFuture<byte[]>> answer(PduType type, ByteReader parameters) {
    if (type != PduType.SET_ABSOLUTE_VOLUME || session.features().volumeObstacle().isPresent()) {
      return Optional.empty();
    }
    int wanted = Pdu.readVolume(parameters);
    return Optional.of(
        changeVolume(before -> wanted)
            .thenApply(
                actual -> {
                  // The answer tells this device; a notification too would make its slider jump.
                  volumeSeen = actual;
                  return value(EventId.VOLUME);
                }));
  }

  @Override
  public boolean key(PassThrough key) {
    boolean up = key.operation() == PassThrough.VOLUME_UP;
    if (!up && key.operation() != PassThrough.VOLUME_DOWN) {
      return false;
    }
    if (key.pressed()) {
      changeVolume(before -> before + (up ? VOLUME_STEP : -VOLUME_STEP));
    }
    return true;
  }

  @Override
  public void browsingChanged() {
    lists.browsingChanged();
  }

  @Override
  public void leave() {
    player.close();
  }

  @Override
  public Map<String, Object> dump() {
    return Map.of("playing", player.dump(), "volume", volumeSeen);
  }

  /** Other devices hear of it after this one has its answer. */
  private CompletableFuture<Integer> changeVolume(IntUnaryOperator wanted) {
    return volume
        .change(wanted)
        .thenApply(
            done -> {
              context.emit(Event.of("volume", session.device()).with("volume", volume.get()));
              context.execute(volume::announce);
              return volume.get();
            });
  }
}

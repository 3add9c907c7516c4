package bt.profile.avrcp.target;

import static java.util.concurrent.CompletableFuture.completedFuture;

import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.media.DisplayLayer;
import bt.api.media.MediaKey;
import bt.api.profile.ProfileContext;
import bt.api.state.Kept;
import bt.profile.avrcp.session.Notifications;
import bt.profile.avrcp.session.RoleHandler;
import bt.profile.avrcp.session.Session;
import bt.profile.avrcp.transaction.Subscriptions;
import bt.profile.avrcp.wire.BrowseType;
import bt.profile.avrcp.wire.ErrorStatus;
import bt.profile.avrcp.wire.EventId;
import bt.profile.avrcp.wire.PassThrough;
import bt.profile.avrcp.wire.PduType;
import bt.profile.avrcp.wire.PlayStatus;
import bt.profile.avrcp.wire.Rejection;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The player's side towards one device. */
final class TargetHandler implements RoleHandler {
  private static final Set<EventId> EVENTS =
      Set.copyOf(EnumSet.complementOf(EnumSet.of(EventId.VOLUME)));

  /** What AVRCP would have us reject when another player is addressed (AVRCP 1.6, 6.9.2.2). */
  private static final List<EventId> OF_ONE_PLAYER =
      List.of(
          EventId.PLAYBACK_STATUS,
          EventId.TRACK,
          EventId.POSITION,
          EventId.SETTINGS,
          EventId.NOW_PLAYING);

  /** The highest battery status. */
  private static final int FULL_CHARGE = 4;

  private final Session session;
  private final LocalPlayer player;
  private final MediaPlayerList players;
  private final Runnable outdated;
  private final BrowsingServer browsing;
  private final PlayerSettings settings;
  private final @Kept Subscriptions subscriptions;
  private final @Kept Display display;
  private final @Kept HeldKey heldKey;
  private final @Kept DeviceVolume volume;
  private @Kept boolean updated;

  /** Once it is outdated, it wants an {@link #update}. */
  TargetHandler(
      ProfileContext context,
      Session session,
      LocalPlayer player,
      MediaPlayerList players,
      Runnable outdated) {
    this.session = session;
    this.player = player;
    this.players = players;
    this.outdated = outdated;
    this.subscriptions = new Subscriptions(context, session.device(), session.requester());
    this.display = new Display(context.scheduler(), session, outdated);
    this.heldKey = new HeldKey(context, session.device(), player);
    this.volume = new DeviceVolume(context, session, subscriptions);
    this.browsing = new BrowsingServer(player, players, display);
    this.settings = new PlayerSettings(player);
  }

  DeviceVolume volume() {
    return volume;
  }

  /** The changes go out together, so that a new player is announced first. */
  void update(Set<EventId> changes, LocalPlayer.Playing playing, DisplayLayer.@Nullable View view) {
    Notifications notifications = session.notifications();
    notifications.together(
        () -> {
          if (updated) {
            changes.forEach(this::tell);
          } else {
            // Registrations that are older than this handler were answered by another.
            EVENTS.forEach(notifications::changedIfRegistered);
          }
          display.show(playing, view, !updated);
          updated = true;
        });
  }

  @Override
  public void join() {
    outdated.run();
  }

  @Override
  public Subscriptions subscriptions() {
    return subscriptions;
  }

  @Override
  public Set<EventId> events() {
    return EVENTS;
  }

  @Override
  public CompletableFuture<Void> freshen(EventId event) {
    return event == EventId.POSITION ? player.readPositionInTime() : completedFuture(null);
  }

  @Override
  public byte[] value(EventId event) {
    return switch (event) {
      case PLAYBACK_STATUS -> new byte[] {display.stateCode()};
      case TRACK -> display.identifier();
      case POSITION -> playStatus().positionBytes();
      case SETTINGS -> settings.all();
      case NOW_PLAYING, AVAILABLE_PLAYERS -> new byte[0];
      case ADDRESSED_PLAYER ->
          ByteWriter.bigEndian().u16(players.addressed()).u16(BrowsingServer.UID_COUNTER).toArray();
      case UIDS -> ByteWriter.bigEndian().u16(BrowsingServer.UID_COUNTER).toArray();
      case VOLUME -> throw new IllegalArgumentException("a player has no volume");
    };
  }

  @Override
  public Optional<CompletableFuture<byte[]>> answer(PduType type, ByteReader parameters) {
    boolean browses = session.features().browsingObstacle().isEmpty();
    return switch (type) {
      case GET_ELEMENT_ATTRIBUTES -> atOnce(display.attributes(parameters));
      case GET_PLAY_STATUS ->
          Optional.of(player.readPositionInTime().thenApply(read -> playStatus().toBytes()));
      case LIST_SETTINGS -> atOnce(settings.list());
      case LIST_SETTING_VALUES -> atOnce(settings.listValues(parameters));
      case GET_SETTINGS -> atOnce(settings.get(parameters));
      case SET_SETTINGS -> Optional.of(settings.set(parameters));
      case SET_ADDRESSED_PLAYER ->
          browses ? Optional.of(browsing.setAddressedPlayer(parameters)) : Optional.empty();
      case PLAY_ITEM -> browses ? atOnce(browsing.playItem(parameters)) : Optional.empty();
      // Neither changes anything: every controller must take UTF-8.
      case INFORM_CHARACTER_SET ->
          acknowledgeIf(parameters.slice(Short.BYTES * parameters.u8()).hasRemaining());
      case INFORM_BATTERY_STATUS -> acknowledgeIf(parameters.u8() <= FULL_CHARGE);
      default -> Optional.empty();
    };
  }

  @Override
  public Optional<byte[]> browse(BrowseType type, ByteReader parameters, int room) {
    return Optional.of(browsing.browse(type, parameters, room));
  }

  @Override
  public void browsingChanged() {
    display.browsingChanged();
    if (session.browsing().isOpen()) {
      // BlueZ lists the players only when it hears of them, which may have been too early.
      session.notifications().changedIfRegistered(EventId.AVAILABLE_PLAYERS);
    }
  }

  @Override
  public boolean key(PassThrough command) {
    Optional<MediaKey> key = command.mediaKey();
    key.ifPresent(command.pressed() ? heldKey::pressed : heldKey::released);
    return key.isPresent();
  }

  @Override
  public void leave() {
    display.close();
    heldKey.letGo();
  }

  @Override
  public Map<String, Object> dump() {
    return Map.of("shown", display.dump(), "volume", volume.dump());
  }

  private void tell(EventId event) {
    Notifications notifications = session.notifications();
    if (event == EventId.POSITION) {
      notifications.changedIfRegistered(event);
    } else {
      notifications.changed(event);
    }
    if (event == EventId.ADDRESSED_PLAYER) {
      OF_ONE_PLAYER.forEach(notifications::changedIfRegistered);
    }
  }

  private PlayStatus playStatus() {
    return PlayStatus.of(player.playing().playback());
  }

  private static Optional<CompletableFuture<byte[]>> atOnce(byte[] parameters) {
    return Optional.of(completedFuture(parameters));
  }

  private static Optional<CompletableFuture<byte[]>> acknowledgeIf(boolean valid) {
    if (!valid) {
      throw new Rejection(ErrorStatus.INVALID_PARAMETER);
    }
    return atOnce(new byte[0]);
  }
}

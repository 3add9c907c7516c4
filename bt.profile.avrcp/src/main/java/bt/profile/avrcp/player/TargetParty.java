package bt.profile.avrcp.player;

import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.media.MediaKey;
import bt.api.profile.ProfileContext;
import bt.profile.avrcp.session.Party;
import bt.profile.avrcp.session.Saved;
import bt.profile.avrcp.session.Session;
import bt.profile.avrcp.wire.BrowseType;
import bt.profile.avrcp.wire.ErrorStatus;
import bt.profile.avrcp.wire.EventId;
import bt.profile.avrcp.wire.PassThrough;
import bt.profile.avrcp.wire.PduType;
import bt.profile.avrcp.wire.PlayStatus;
import bt.profile.avrcp.wire.Rejection;
import java.time.Duration;
import java.util.EnumSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The player's side towards one device. */
final class TargetParty implements Party {
  private static final Set<EventId> EVENTS =
      Set.copyOf(EnumSet.complementOf(EnumSet.of(EventId.VOLUME)));

  private static final Duration LEAST_JUMP = Duration.ofSeconds(1);

  /** The highest battery status. */
  private static final int FULL_CHARGE = 4;

  private final Session session;
  private final LocalPlayer player;
  private final Display display;
  private final HeldKey heldKey;
  private final DeviceVolume volume;
  private final Lineup lineup;
  private final Catalogue catalogue;
  private final ModeSettings settings;
  private Outline told;
  private @Nullable Duration inheritedPosition;

  TargetParty(ProfileContext context, Session session, LocalPlayer player, Lineup lineup) {
    this.session = session;
    this.player = player;
    this.display = new Display(context.scheduler(), session, player);
    this.heldKey = new HeldKey(context, session.device(), player);
    this.volume = new DeviceVolume(context, session);
    this.lineup = lineup;
    this.catalogue = new Catalogue(player, lineup, display);
    this.settings = new ModeSettings(player);
    this.told = Outline.of(lineup, player);
  }

  DeviceVolume volume() {
    return volume;
  }

  /**
   * Reads the player anew. The changes go out together, so that a new player is announced first.
   *
   * @param addressedPlayerChanged whether the news is of that player, and not of another session
   */
  void update(Outline now, boolean addressedPlayerChanged) {
    session
        .notifications()
        .together(
            () -> {
              now.tell(told, session.notifications());
              told = now;
              if (addressedPlayerChanged) {
                playerChanged();
              } else {
                display.refresh();
              }
            });
  }

  /** The track or the state has changed, or the position has jumped. */
  private void playerChanged() {
    byte stateBefore = display.stateCode();
    display.refresh();
    // A successor is called once whether or not anything has changed.
    boolean ranOn =
        inheritedPosition != null
            && display.stateCode() == stateBefore
            && player.playback().position().minus(inheritedPosition).abs().compareTo(LEAST_JUMP)
                < 0;
    inheritedPosition = null;
    if (!ranOn) {
      session.notifications().changedIfRegistered(EventId.POSITION);
    }
  }

  @Override
  public void join() {
    display.start();
    // Registrations that are older than this party were answered by another.
    Stream.of(
            EventId.ADDRESSED_PLAYER,
            EventId.AVAILABLE_PLAYERS,
            EventId.NOW_PLAYING,
            EventId.SETTINGS)
        .forEach(session.notifications()::changedIfRegistered);
  }

  @Override
  public void save(ByteWriter out) {
    Saved.duration(out, player.playback().position());
    display.save(out);
    heldKey.save(out);
    volume.save(out);
    told.save(out);
  }

  @Override
  public void restore(ByteReader in) {
    inheritedPosition = Saved.duration(in);
    display.restore(in);
    heldKey.restore(in);
    volume.restore(in);
    told = Outline.restore(in);
  }

  void refreshDisplay() {
    display.refresh();
  }

  @Override
  public Set<EventId> events() {
    return EVENTS;
  }

  @Override
  public byte[] value(EventId event) {
    return switch (event) {
      case PLAYBACK_STATUS -> new byte[] {display.stateCode()};
      case TRACK -> display.identifier();
      case POSITION -> PlayStatus.of(player.playback()).positionBytes();
      case SETTINGS -> settings.all();
      case NOW_PLAYING, AVAILABLE_PLAYERS -> new byte[0];
      case ADDRESSED_PLAYER ->
          ByteWriter.bigEndian().u16(lineup.addressed()).u16(Catalogue.UID_COUNTER).toArray();
      case UIDS -> ByteWriter.bigEndian().u16(Catalogue.UID_COUNTER).toArray();
      case VOLUME -> throw new IllegalArgumentException("a player has no volume");
    };
  }

  @Override
  public Optional<byte[]> answer(PduType type, ByteReader parameters) {
    return switch (type) {
      case GET_ELEMENT_ATTRIBUTES -> Optional.of(display.attributes(parameters));
      case GET_PLAY_STATUS -> Optional.of(PlayStatus.of(player.playback()).toBytes());
      case LIST_SETTINGS -> Optional.of(settings.list());
      case LIST_SETTING_VALUES -> Optional.of(settings.listValues(parameters));
      case GET_SETTINGS -> Optional.of(settings.get(parameters));
      case SET_SETTINGS -> Optional.of(settings.set(parameters));
      case SET_ADDRESSED_PLAYER -> catalogue().map(lists -> lists.setAddressedPlayer(parameters));
      case PLAY_ITEM -> catalogue().map(lists -> lists.playItem(parameters));
      // Neither changes anything: every controller must take UTF-8.
      case INFORM_CHARACTER_SET ->
          acknowledgeIf(parameters.slice(Short.BYTES * parameters.u8()).hasRemaining());
      case INFORM_BATTERY_STATUS -> acknowledgeIf(parameters.u8() <= FULL_CHARGE);
      default -> Optional.empty();
    };
  }

  @Override
  public Optional<byte[]> browse(BrowseType type, ByteReader parameters, int room) {
    return Optional.of(catalogue.browse(type, parameters, room));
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
  public void peerOffers(Set<EventId> events) {
    if (events.contains(EventId.VOLUME)) {
      volume.follow();
    }
  }

  @Override
  public void leave() {
    display.close();
    heldKey.letGo();
    volume.close();
  }

  @Override
  public Map<String, Object> dump() {
    return Map.of("shown", display.dump(), "volume", volume.dump());
  }

  private static Optional<byte[]> acknowledgeIf(boolean valid) {
    if (!valid) {
      throw new Rejection(ErrorStatus.INVALID_PARAMETER);
    }
    return Optional.of(new byte[0]);
  }

  private Optional<Catalogue> catalogue() {
    return session.peer().browsingObstacle().isPresent()
        ? Optional.empty()
        : Optional.of(catalogue);
  }
}

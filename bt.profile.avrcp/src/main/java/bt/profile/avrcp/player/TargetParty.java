package bt.profile.avrcp.player;

import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.media.MediaKey;
import bt.api.profile.ProfileContext;
import bt.profile.avrcp.session.Party;
import bt.profile.avrcp.session.Saved;
import bt.profile.avrcp.session.Session;
import bt.profile.avrcp.wire.EventId;
import bt.profile.avrcp.wire.PassThrough;
import bt.profile.avrcp.wire.PduType;
import bt.profile.avrcp.wire.PlayStatus;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The player's side towards one device. */
final class TargetParty implements Party {
  private static final Set<EventId> EVENTS =
      Set.of(EventId.PLAYBACK_STATUS, EventId.TRACK, EventId.POSITION);

  private static final Duration LEAST_JUMP = Duration.ofSeconds(1);

  private final Session session;
  private final LocalPlayer player;
  private final Display display;
  private final HeldKey heldKey;
  private final DeviceVolume volume;
  private @Nullable Duration inheritedPosition;

  TargetParty(ProfileContext context, Session session, LocalPlayer player) {
    this.session = session;
    this.player = player;
    this.display = new Display(context.scheduler(), session, player);
    this.heldKey = new HeldKey(context, session.device(), player);
    this.volume = new DeviceVolume(context, session);
  }

  DeviceVolume volume() {
    return volume;
  }

  /** The track or the state has changed, or the position has jumped. */
  void playerChanged() {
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
  }

  @Override
  public void save(ByteWriter out) {
    Saved.duration(out, player.playback().position());
    display.save(out);
    heldKey.save(out);
    volume.save(out);
  }

  @Override
  public void restore(ByteReader in) {
    inheritedPosition = Saved.duration(in);
    display.restore(in);
    heldKey.restore(in);
    volume.restore(in);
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
      case VOLUME -> throw new IllegalArgumentException("a player has no volume");
    };
  }

  @Override
  public Optional<byte[]> answer(PduType type, ByteReader parameters) {
    return switch (type) {
      case GET_ELEMENT_ATTRIBUTES -> Optional.of(display.attributes(parameters));
      case GET_PLAY_STATUS -> Optional.of(PlayStatus.of(player.playback()).toBytes());
      // Neither changes anything: every controller must take UTF-8.
      case INFORM_CHARACTER_SET, INFORM_BATTERY_STATUS -> Optional.of(new byte[0]);
      default -> Optional.empty();
    };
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
}

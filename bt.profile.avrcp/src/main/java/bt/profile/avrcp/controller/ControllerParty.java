package bt.profile.avrcp.controller;

import bt.api.adapter.Event;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.media.RemotePlayer;
import bt.api.profile.ProfileContext;
import bt.api.profile.Services;
import bt.profile.avrcp.session.Party;
import bt.profile.avrcp.session.Session;
import bt.profile.avrcp.wire.EventId;
import bt.profile.avrcp.wire.PassThrough;
import bt.profile.avrcp.wire.PduType;
import bt.profile.avrcp.wire.Volume;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** The car's side towards one device. */
final class ControllerParty implements Party {
  /** Sixteen presses cover the range. */
  private static final int VOLUME_STEP = 8;

  private final ProfileContext context;
  private final Session session;
  private final Loudspeaker loudspeaker;
  private final DevicePlayer player;
  private final DeviceMode mode;
  private final DeviceLists lists;
  private int volumeSeen;

  ControllerParty(
      ProfileContext context,
      Session session,
      Loudspeaker loudspeaker,
      Services<RemotePlayer.Listener> listeners) {
    this.context = context;
    this.session = session;
    this.loudspeaker = loudspeaker;
    this.player = new DevicePlayer(context, session, listeners);
    this.mode = new DeviceMode(session, listeners);
    this.lists = new DeviceLists(context.scheduler(), session, listeners);
  }

  @Override
  public void join() {
    volumeSeen = loudspeaker.volume();
    session.notifications().changedIfRegistered(EventId.VOLUME);
  }

  @Override
  public void save(ByteWriter out) {
    player.save(out.u8(volumeSeen));
    mode.save(out);
    lists.save(out);
  }

  @Override
  public void restore(ByteReader in) {
    volumeSeen = in.u8();
    player.restore(in);
    mode.restore(in);
    lists.restore(in);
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
    int now = loudspeaker.volume();
    if (now != volumeSeen) {
      volumeSeen = now;
      session.notifications().changed(EventId.VOLUME);
    }
  }

  /** A speaker that also has the player's role would take a made-up volume for its own. */
  @Override
  public Set<EventId> events() {
    return session.playsOurAudio() && !loudspeaker.isReal() ? Set.of() : Set.of(EventId.VOLUME);
  }

  @Override
  public byte[] value(EventId event) {
    return new byte[] {(byte) loudspeaker.volume()};
  }

  @Override
  public Optional<byte[]> answer(PduType type, ByteReader parameters) {
    if (type != PduType.SET_ABSOLUTE_VOLUME || session.peer().volumeObstacle().isPresent()) {
      return Optional.empty();
    }
    // The answer tells this device; a notification as well would make its slider jump.
    volumeSeen = setVolume(Volume.read(parameters));
    loudspeaker.announce();
    return Optional.of(new byte[] {(byte) volumeSeen});
  }

  @Override
  public boolean key(PassThrough key) {
    boolean up = key.operation() == PassThrough.VOLUME_UP;
    if (!up && key.operation() != PassThrough.VOLUME_DOWN) {
      return false;
    }
    if (key.pressed()) {
      setVolume(loudspeaker.volume() + (up ? VOLUME_STEP : -VOLUME_STEP));
      context.execute(loudspeaker::announce);
    }
    return true;
  }

  @Override
  public void peerOffers(Set<EventId> events) {
    player.follow(events);
    mode.follow(events);
    lists.follow(events);
  }

  @Override
  public void browsingChanged() {
    lists.browsingChanged();
  }

  @Override
  public void leave() {
    player.close();
    mode.close();
    lists.close();
  }

  @Override
  public Map<String, Object> dump() {
    return Map.of("playing", player.dump(), "volume", volumeSeen);
  }

  private int setVolume(int wanted) {
    int actual = loudspeaker.set(wanted);
    context.emit(Event.of("volume", session.device()).with("volume", actual));
    return actual;
  }
}

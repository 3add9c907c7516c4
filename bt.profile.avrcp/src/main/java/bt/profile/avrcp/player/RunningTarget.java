package bt.profile.avrcp.player;

import static java.util.concurrent.CompletableFuture.failedFuture;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.media.RemoteVolume;
import bt.api.media.VolumeControl;
import bt.api.profile.ProfileContext;
import bt.profile.avrcp.session.Records;
import bt.profile.avrcp.session.Role;
import bt.profile.avrcp.session.RunningRole;
import bt.profile.avrcp.session.Session;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;

/** The player's side on one adapter. */
final class RunningTarget extends RunningRole<TargetParty> {
  private final ProfileContext context;
  private final LocalPlayer player;
  private final Lineup lineup;

  RunningTarget(ProfileContext context) {
    super(context, Role.TARGET);
    this.context = context;
    this.player = new LocalPlayer(context, () -> update(true), this::refreshDisplays);
    this.lineup = new Lineup(context, () -> update(false));
    context.publish(RemoteVolume.class, new Volumes());
  }

  @Override
  protected TargetParty newParty(Session session) {
    lineup.refresh();
    return new TargetParty(context, session, player, lineup);
  }

  @Override
  public boolean connectsTo(Set<UUID> peerServices) {
    return Stream.of(Records.REMOTE_CONTROL, Records.CONTROLLER, Records.TARGET)
        .anyMatch(peerServices::contains);
  }

  /** Layers read the settings, such as an offset for this device. */
  @Override
  public void settingsChanged() {
    refreshDisplays();
  }

  @Override
  protected void save(ByteWriter out) {
    lineup.save(out);
  }

  @Override
  protected void restore(ByteReader in) {
    lineup.restore(in);
  }

  private void update(boolean addressedPlayerChanged) {
    player.queueMayHaveChanged();
    lineup.refresh();
    if (!parties().isEmpty()) {
      Outline now = Outline.of(lineup, player);
      parties().forEach(party -> party.update(now, addressedPlayerChanged));
    }
  }

  private void refreshDisplays() {
    parties().forEach(TargetParty::refreshDisplay);
  }

  private final class Volumes implements RemoteVolume {
    @Override
    public CompletableFuture<Integer> volume(Address device) {
      return request(device, "read the volume of " + device, party -> party.volume().get());
    }

    @Override
    public CompletableFuture<Integer> setVolume(Address device, int volume) {
      String operation = "set the volume of " + device;
      if (volume < 0 || volume > VolumeControl.MAX) {
        String cause = volume + " is not from 0 to " + VolumeControl.MAX;
        return failedFuture(new BluetoothException(Reason.INVALID, cause).during(operation));
      }
      return request(device, operation, party -> party.volume().set(volume));
    }
  }
}

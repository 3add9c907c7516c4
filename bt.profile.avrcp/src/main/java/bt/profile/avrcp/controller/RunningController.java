package bt.profile.avrcp.controller;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.media.MediaKey;
import bt.api.media.PlayMode;
import bt.api.media.Playback;
import bt.api.media.QueueItem;
import bt.api.media.RemotePlayer;
import bt.api.profile.ProfileContext;
import bt.api.profile.Services;
import bt.profile.avrcp.session.Records;
import bt.profile.avrcp.session.Role;
import bt.profile.avrcp.session.RunningRole;
import bt.profile.avrcp.session.Session;
import java.util.List;
import java.util.Locale;
import java.util.OptionalLong;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;

/** The car's side on one adapter. */
final class RunningController extends RunningRole<ControllerParty> {
  private final ProfileContext context;
  private final Loudspeaker loudspeaker;
  private final Services<RemotePlayer.Listener> listeners;

  RunningController(ProfileContext context) {
    super(context, Role.CONTROLLER);
    this.context = context;
    this.loudspeaker =
        new Loudspeaker(context, () -> parties().forEach(ControllerParty::volumeMayHaveChanged));
    this.listeners = context.track(RemotePlayer.Listener.class, () -> {});
    context.publish(RemotePlayer.class, new Players());
  }

  @Override
  protected ControllerParty newParty(Session session) {
    return new ControllerParty(context, session, loudspeaker, listeners);
  }

  @Override
  public boolean connectsTo(Set<UUID> peerServices) {
    return peerServices.contains(Records.TARGET);
  }

  @Override
  protected void save(ByteWriter out) {
    loudspeaker.save(out);
  }

  @Override
  protected void restore(ByteReader in) {
    loudspeaker.restore(in);
  }

  private final class Players implements RemotePlayer {
    @Override
    public CompletableFuture<List<Player>> players(Address device) {
      return request(device, "list the players of " + device, party -> party.lists().players());
    }

    @Override
    public CompletableFuture<Void> address(Address device, int player) {
      return request(
          device,
          "address player " + player + " of " + device,
          party -> party.lists().address(player));
    }

    @Override
    public CompletableFuture<List<QueueItem>> queue(Address device) {
      return request(device, "read the queue of " + device, party -> party.lists().queue());
    }

    @Override
    public CompletableFuture<OptionalLong> currentItem(Address device) {
      return request(
          device,
          "read the current item of " + device,
          party -> party.lists().beginBrowsing().thenCompose(open -> party.player().currentItem()));
    }

    @Override
    public CompletableFuture<Void> playItem(Address device, long id) {
      return request(device, "play an item on " + device, party -> party.lists().playItem(id));
    }

    @Override
    public CompletableFuture<PlayMode> mode(Address device) {
      return request(device, "read the play mode of " + device, party -> party.mode().read());
    }

    @Override
    public CompletableFuture<Void> setMode(Address device, PlayMode mode) {
      return request(device, "set the play mode of " + device, party -> party.mode().set(mode));
    }

    @Override
    public CompletableFuture<Playback> playback(Address device) {
      return request(device, "read the track of " + device, party -> party.player().read());
    }

    @Override
    public CompletableFuture<Void> press(Address device, MediaKey key) {
      String name = key.name().toLowerCase(Locale.ROOT).replace('_', ' ');
      String operation = "press " + name + " on " + device;
      AtomicBoolean sent = new AtomicBoolean();
      return request(
              device,
              operation,
              party -> {
                sent.set(true);
                return party.player().press(key);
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

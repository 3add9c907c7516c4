package bt.profile.avrcp.target;

import bt.api.Scheduler;
import bt.api.media.NowPlaying;
import bt.api.media.PlayMode;
import bt.api.media.Playback;
import bt.api.media.QueueItem;
import bt.api.profile.ProfileContext;
import bt.api.state.Kept;
import bt.api.state.Restorable;
import bt.profile.avrcp.support.GuardedServices;
import bt.profile.avrcp.wire.EventId;
import bt.profile.avrcp.wire.Uid;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** What plays on this adapter, as it was last read. Devices are answered from this. */
final class LocalPlayer implements Restorable {
  /** A reading that is older than this is one that a blocked player has not renewed. */
  private static final Duration STALE = Duration.ofMillis(400);

  private static final Duration LEAST_JUMP = Duration.ofSeconds(1);

  /** The UID is {@link Uid#PLAYING} if the track is in no queue. */
  record Playing(Playback playback, long uid) {
    static final Playing NOTHING = new Playing(Playback.NOTHING, Uid.NO_TRACK);

    static Playing of(NowPlaying player) {
      Playback playback = player.playback();
      Objects.requireNonNull(playback.state());
      Objects.requireNonNull(playback.position());
      return new Playing(
          playback,
          playback.track().isEmpty() ? Uid.NO_TRACK : player.currentItem().orElse(Uid.PLAYING));
    }
  }

  private record Queue(List<QueueItem> items, Optional<PlayMode> mode) {
    static final Queue NONE = new Queue(List.of(), Optional.empty());

    static Queue of(NowPlaying player) {
      return new Queue(List.copyOf(player.queue()), Objects.requireNonNull(player.mode()));
    }
  }

  private final Scheduler clock;
  private final GuardedServices<NowPlaying> players;
  private final Consumer<EventId> changes;
  private final Runnable outdated;
  private final Map<Long, QueueItem> itemsByUid = new HashMap<>();
  private @Kept Playing playing = Playing.NOTHING;
  private @Kept long readAt;
  private @Kept Queue queue = Queue.NONE;
  private boolean queueIsCurrent;
  private boolean mayHaveJumped;
  private boolean inherited;

  /** Once it is outdated, it wants a {@link #read}, which reports the changes that it finds. */
  LocalPlayer(ProfileContext context, Runnable outdated, Consumer<EventId> changes) {
    this.clock = context.scheduler();
    this.outdated = outdated;
    this.changes = changes;
    this.players = new GuardedServices<>(context, NowPlaying.class, "the player", this::changed);
  }

  /** Asks for the queue only after a change, as a player may copy all of it each time. */
  CompletableFuture<Void> read() {
    if (queueIsCurrent) {
      return readPlaying();
    }
    queueIsCurrent = true;
    return CompletableFuture.allOf(players.read(Queue::of, Queue.NONE, this::store), readPlaying());
  }

  void queueMayHaveChanged() {
    queueIsCurrent = false;
  }

  /** For an answer with the position, of whose running the player says nothing. */
  CompletableFuture<Void> readPositionInTime() {
    return players.inTime(readPlaying());
  }

  /** The position of a player that is blocked runs on with the clock. */
  Playing playing() {
    Playback read = playing.playback();
    Duration age = Duration.ofNanos(clock.nanos() - readAt);
    return read.state() != Playback.State.PLAYING || age.compareTo(STALE) < 0
        ? playing
        : new Playing(
            new Playback(read.track(), read.state(), read.position().plus(age)), playing.uid());
  }

  List<QueueItem> queue() {
    return queue.items();
  }

  Optional<QueueItem> item(long uid) {
    if (itemsByUid.isEmpty()) {
      queue.items().forEach(item -> itemsByUid.putIfAbsent(item.id(), item));
    }
    return Optional.ofNullable(itemsByUid.get(uid));
  }

  Optional<PlayMode> mode() {
    return queue.mode();
  }

  /** Completes when the player has had the call, or a device can wait no longer. */
  CompletableFuture<Void> setMode(PlayMode mode) {
    tell(player -> player.setMode(mode));
    queueMayHaveChanged();
    return players.inTime(read().thenRun(outdated));
  }

  void tell(Consumer<NowPlaying> order) {
    players.tellFirst(order);
  }

  @Override
  public void restored() {
    inherited = true;
  }

  private void changed() {
    mayHaveJumped = true;
    queueMayHaveChanged();
    outdated.run();
  }

  private CompletableFuture<Void> readPlaying() {
    return players.read(Playing::of, Playing.NOTHING, this::store);
  }

  private void store(Playing now) {
    Playback expected = playing().playback();
    // A successor hears of a change once, whether or not there was one.
    boolean ranOn =
        inherited
            && now.playback().state() == expected.state()
            && now.playback().position().minus(expected.position()).abs().compareTo(LEAST_JUMP) < 0;
    if (mayHaveJumped) {
      if (!ranOn) {
        changes.accept(EventId.POSITION);
      }
      mayHaveJumped = false;
      inherited = false;
    }
    playing = now;
    readAt = clock.nanos();
  }

  private void store(Queue now) {
    Queue before = queue;
    queue = now;
    if (!now.items().equals(before.items())) {
      itemsByUid.clear();
      changes.accept(EventId.NOW_PLAYING);
    }
    if (!now.mode().orElse(PlayMode.IN_ORDER).equals(before.mode().orElse(PlayMode.IN_ORDER))) {
      changes.accept(EventId.SETTINGS);
    }
  }
}

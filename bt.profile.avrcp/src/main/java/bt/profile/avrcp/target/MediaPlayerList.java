package bt.profile.avrcp.target;

import static java.util.concurrent.CompletableFuture.completedFuture;

import bt.api.media.MediaSessions;
import bt.api.media.Playback;
import bt.api.media.RemotePlayer.Player;
import bt.api.profile.ProfileContext;
import bt.api.state.Kept;
import bt.profile.avrcp.support.GuardedServices;
import bt.profile.avrcp.wire.EventId;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * The media sessions as devices know them. Cars cope badly with a player that goes or with none at
 * all, so an idle player stands in for the last session, and the next one takes over its number.
 * While only one session runs at a time, devices see one player that never changes.
 */
final class MediaPlayerList {
  private static final int NO_SESSION = 0;

  private final ProfileContext context;
  private final GuardedServices<MediaSessions> managers;
  private final Consumer<EventId> changes;

  /** The players' numbers, by the ids of their sessions. */
  private final @Kept Map<Integer, Integer> numbers = new HashMap<>();

  private @Kept List<Player> players = List.of();
  private @Kept int addressed = 1;
  private @Kept int addressedSession = NO_SESSION;
  private boolean isCurrent;

  /** Once it is outdated, it wants a {@link #read}, which reports the changes that it finds. */
  MediaPlayerList(ProfileContext context, Runnable outdated, Consumer<EventId> changes) {
    this.context = context;
    this.changes = changes;
    this.managers =
        new GuardedServices<>(
            context,
            MediaSessions.class,
            "the session manager",
            () -> {
              isCurrent = false;
              outdated.run();
            });
  }

  CompletableFuture<Void> read() {
    if (isCurrent) {
      return completedFuture(null);
    }
    isCurrent = true;
    return managers.read(MediaPlayerList::sessionsOf, List.of(), this::store);
  }

  /** The addressed player's number. */
  int addressed() {
    return addressed;
  }

  /** In the order of their numbers, which holds while a device reads them page by page. */
  List<Player> players() {
    return players;
  }

  boolean has(int number) {
    return number == addressed || numbers.containsValue(number);
  }

  /** Addresses a player and has it read. Says in time whether it is the addressed one. */
  CompletableFuture<Boolean> address(int number, Supplier<CompletableFuture<Void>> readPlayer) {
    if (number == addressed) {
      return completedFuture(true);
    }
    numbers.forEach(
        (session, its) -> {
          if (its == number) {
            managers.tellFirst(manager -> manager.address(session));
          }
        });
    isCurrent = false;
    return managers
        .inTime(read().thenCompose(done -> readPlayer.get()))
        .thenApply(done -> number == addressed);
  }

  /** The addressed one first, each with its session's id. */
  private static List<Player> sessionsOf(MediaSessions manager) {
    return manager.active().stream()
        .map(each -> new Player(each.id(), each.name(), each.playback().state(), false))
        .toList();
  }

  private void store(List<Player> sessions) {
    List<String> namesBefore = names();
    numbers.keySet().retainAll(sessions.stream().map(Player::id).toList());
    for (Player session : sessions) {
      if (!numbers.containsKey(session.id())) {
        numbers.put(session.id(), freeNumber());
      }
    }
    int top = sessions.isEmpty() ? NO_SESSION : sessions.get(0).id();
    if (top != addressedSession) {
      addressedSession = top;
      // The same UIDs now name other tracks.
      changes.accept(EventId.UIDS);
    }
    if (numbers.getOrDefault(top, addressed) != addressed) {
      addressed = numbers.getOrDefault(top, addressed);
      changes.accept(EventId.ADDRESSED_PLAYER);
    }
    Player idle =
        new Player(addressed, context.adapter().status().name(), Playback.State.STOPPED, true);
    players =
        sessions.isEmpty()
            ? List.of(idle)
            : sessions.stream()
                .map(this::numbered)
                .sorted(Comparator.comparing(Player::id))
                .toList();
    if (!names().equals(namesBefore)) {
      changes.accept(EventId.AVAILABLE_PLAYERS);
    }
  }

  private List<String> names() {
    return players.stream().map(player -> player.id() + " " + player.name()).toList();
  }

  private Player numbered(Player session) {
    int number = Objects.requireNonNull(numbers.get(session.id()));
    return new Player(number, session.name(), session.state(), number == addressed);
  }

  private int freeNumber() {
    return IntStream.concat(IntStream.of(addressed), IntStream.rangeClosed(1, numbers.size() + 1))
        .filter(number -> !numbers.containsValue(number))
        .findFirst()
        .orElseThrow();
  }
}

package bt.profile.avrcp.player;

import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.media.MediaController;
import bt.api.media.MediaSessions;
import bt.api.media.Playback;
import bt.api.media.RemotePlayer.Player;
import bt.api.profile.ProfileContext;
import bt.api.profile.Services;
import bt.profile.avrcp.session.Applications;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;

/**
 * The sessions as devices know them. Cars cope badly with a player that goes or with none at all,
 * so an idle player stands in for the last session, and the next one takes over its number. While
 * only one session runs at a time, devices see one player that never changes.
 */
final class Lineup {
  static final int NO_SESSION = 0;

  private final ProfileContext context;
  private final Services<MediaSessions> managers;

  /** The players' numbers, by the ids of their sessions. */
  private final Map<Integer, Integer> numbers = new HashMap<>();

  private List<MediaController> sessions = List.of();
  private int addressed = 1;

  Lineup(ProfileContext context, Runnable changed) {
    this.context = context;
    this.managers = context.track(MediaSessions.class, changed);
  }

  /** Reads the sessions again. */
  void refresh() {
    sessions = Applications.ask(managers, MediaSessions::active).orElse(List.of());
    numbers.keySet().retainAll(sessions.stream().map(MediaController::id).toList());
    for (MediaController session : sessions) {
      if (!numbers.containsKey(session.id())) {
        numbers.put(session.id(), freeNumber());
      }
    }
    addressed = numbers.getOrDefault(addressedSession(), addressed);
  }

  /** The addressed player's number. */
  int addressed() {
    return addressed;
  }

  int addressedSession() {
    return sessions.isEmpty() ? NO_SESSION : sessions.get(0).id();
  }

  /** In the order of their numbers, which holds while a device reads them page by page. */
  List<Player> players() {
    if (sessions.isEmpty()) {
      String name = context.adapter().status().name();
      return List.of(new Player(addressed, name, Playback.State.STOPPED, true));
    }
    return sessions.stream().map(this::describe).sorted(Comparator.comparing(Player::id)).toList();
  }

  boolean has(int number) {
    return number == addressed || numbers.containsValue(number);
  }

  /** Whether there is such a player. */
  boolean address(int number) {
    return number == addressed
        || numbers.entrySet().stream()
            .filter(entry -> entry.getValue() == number)
            .findFirst()
            .flatMap(entry -> Applications.ask(managers, all -> all.address(entry.getKey())))
            .orElse(false);
  }

  void save(ByteWriter out) {
    out.u16(addressed).u16(numbers.size());
    numbers.forEach((session, number) -> out.u16(session).u16(number));
  }

  void restore(ByteReader in) {
    addressed = in.u16();
    numbers.clear();
    for (int left = in.u16(); left > 0; left--) {
      numbers.put(in.u16(), in.u16());
    }
  }

  private Player describe(MediaController session) {
    int number = Objects.requireNonNull(numbers.get(session.id()));
    return new Player(number, session.name(), session.playback().state(), number == addressed);
  }

  private int freeNumber() {
    return IntStream.concat(IntStream.of(addressed), IntStream.rangeClosed(1, numbers.size() + 1))
        .filter(number -> !numbers.containsValue(number))
        .findFirst()
        .orElseThrow();
  }
}

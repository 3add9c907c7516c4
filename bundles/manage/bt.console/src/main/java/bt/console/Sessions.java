package bt.console;

import bt.api.Threads;
import bt.console.wire.Frame;
import bt.console.wire.Wire;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;

/** The clients that are being served. */
final class Sessions implements AutoCloseable {
  /** The owner's. Other users have places of their own, so they cannot shut the owner out. */
  static final int MAX_CLIENTS = 32;

  static final int MAX_OF_OTHERS = 16;
  static final int MAX_OF_EACH_OTHER = 8;
  private static final Duration TIME_TO_FINISH = Duration.ofSeconds(5);

  private final Function<Session, Frame> commands;
  private final Set<Session> open = ConcurrentHashMap.newKeySet();

  /**
   * Makes an empty set.
   *
   * @param commands runs a session's command, and gives the session's last frame
   */
  Sessions(Function<Session, Frame> commands) {
    this.commands = commands;
  }

  /** Serves the client on threads of its own. */
  synchronized void serve(Wire wire, Client client) {
    Optional<String> crowding = crowding(client);
    if (crowding.isPresent()) {
      refuse(wire, "the stack is already running " + crowding.get());
      return;
    }
    Session session = new Session(wire, client);
    open.add(session);
    Threads.start(
        "bt-command",
        () -> {
          try {
            session.run(commands);
          } finally {
            open.remove(session);
          }
        });
  }

  /** Interrupts the commands of those who have lost a right. May block. */
  void reviewRights() {
    open.forEach(Session::reviewRights);
  }

  private Optional<String> crowding(Client client) {
    List<Client> alike =
        open.stream()
            .map(Session::client)
            .filter(other -> other.isOwner() == client.isOwner())
            .toList();
    if (client.isOwner()) {
      return Optional.of(MAX_CLIENTS + " commands; end one of them")
          .filter(full -> alike.size() >= MAX_CLIENTS);
    }
    if (alike.stream().filter(other -> other.user().equals(client.user())).count()
        >= MAX_OF_EACH_OTHER) {
      return Optional.of(MAX_OF_EACH_OTHER + " commands of yours; end one of them");
    }
    return Optional.of(MAX_OF_OTHERS + " commands of users other than its owner; try again later")
        .filter(full -> alike.size() >= MAX_OF_OTHERS);
  }

  static void refuse(Wire wire, String why) {
    try (wire) {
      wire.write(Session.errorLine(why));
      wire.write(Frame.exit(Dispatcher.FAILED));
    } catch (IOException e) {
      // The client has left already.
    }
  }

  /** Interrupts every command, and gives them a little time to finish their files. */
  @Override
  public void close() {
    List<Session> sessions = List.copyOf(open);
    sessions.forEach(session -> session.interrupt("the stack is stopping"));
    CompletableFuture.allOf(
            sessions.stream().map(Session::ended).toArray(CompletableFuture<?>[]::new))
        .completeOnTimeout(null, TIME_TO_FINISH.toMillis(), TimeUnit.MILLISECONDS)
        .join();
    sessions.forEach(Session::hangUp);
  }
}

package bt.radio.air.hci;

import bt.hci.transport.HciPacket;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.Supplier;

/** What a controller has sent and its host has yet to take. It outlasts a reset. */
public final class HostQueue {
  /** With this many packets unread, data and reports for the host have to wait or are dropped. */
  private static final int CONGESTED = 64;

  private record Output(HciPacket packet, Runnable whenTaken) {}

  private final Predicate<HciPacket> line;
  private final Deque<Runnable> untaken = new ArrayDeque<>();
  private final List<Output> afterReply = new ArrayList<>();
  private boolean executing;
  private int unansweredCommands;

  /** The line takes a packet, and says whether it will arrive. */
  public HostQueue(Predicate<HciPacket> line) {
    this.line = line;
  }

  public void taken(int count) {
    for (int i = 0; i < count; i++) {
      untaken.remove().run();
    }
  }

  public boolean isCongested() {
    return untaken.size() + afterReply.size() >= CONGESTED;
  }

  boolean hasCredit() {
    return unansweredCommands == 0;
  }

  void send(HciPacket packet, Runnable whenTaken) {
    if (executing) {
      afterReply.add(new Output(packet, whenTaken));
    } else if (line.test(packet)) {
      untaken.add(whenTaken);
    } else {
      // The controller cannot know that it was lost.
      whenTaken.run();
    }
  }

  /** Runs a command, and sends its reply ahead of all else that it causes. */
  void reply(Supplier<Optional<HciPacket>> command) {
    Optional<HciPacket> reply;
    executing = true;
    try {
      reply = command.get();
    } finally {
      executing = false;
    }
    if (reply.isPresent()) {
      unansweredCommands++;
      send(reply.get(), () -> unansweredCommands--);
    }
    afterReply.forEach(output -> send(output.packet(), output.whenTaken()));
    afterReply.clear();
  }
}

package bt.hci.host;

import bt.api.Alarm;
import bt.api.Scheduler;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * ACL packets for links that are not known yet. Over USB, data and events travel apart, so a link's
 * first packet can overtake the event that announces it.
 */
final class EarlyData {
  /** Short, as a closed link's last packets come here too, and its handle is used again. */
  static final Duration PATIENCE = Duration.ofMillis(20);

  static final int LIMIT = 16;

  private record Held(int handle, byte[] packet, Alarm expiry) {}

  private final Scheduler scheduler;
  private final Runnable dropped;
  private final List<Held> held = new ArrayList<>();

  EarlyData(Scheduler scheduler, Runnable dropped) {
    this.scheduler = scheduler;
    this.dropped = dropped;
  }

  void hold(int handle, byte[] packet) {
    if (held.size() >= LIMIT) {
      dropped.run();
      return;
    }
    Held added = new Held(handle, packet, new Alarm(scheduler));
    held.add(added);
    added.expiry().set(PATIENCE, () -> drop(added));
  }

  /** Hands over the packets whose links have opened. */
  void deliver(Map<Integer, AclLink> links) {
    for (Held each : List.copyOf(held)) {
      AclLink link = links.get(each.handle());
      if (link != null) {
        held.remove(each);
        each.expiry().cancel();
        link.received(each.packet());
      }
    }
  }

  private void drop(Held late) {
    held.remove(late);
    dropped.run();
  }
}

package bt.hci.host;

import bt.api.Registration;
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

  private static final class Held {
    final int handle;
    final int flag;
    final byte[] data;
    Registration timer = () -> {};

    Held(int handle, int flag, byte[] data) {
      this.handle = handle;
      this.flag = flag;
      this.data = data;
    }
  }

  private final Scheduler scheduler;
  private final Runnable dropped;
  private final List<Held> held = new ArrayList<>();

  EarlyData(Scheduler scheduler, Runnable dropped) {
    this.scheduler = scheduler;
    this.dropped = dropped;
  }

  void hold(int handle, int flag, byte[] data) {
    if (held.size() >= LIMIT) {
      dropped.run();
      return;
    }
    Held packet = new Held(handle, flag, data);
    held.add(packet);
    packet.timer =
        scheduler.schedule(
            PATIENCE,
            () -> {
              held.remove(packet);
              dropped.run();
            });
  }

  /** Hands over the packets whose links have opened. */
  void deliver(Map<Integer, AclLink> links) {
    for (Held packet : List.copyOf(held)) {
      AclLink link = links.get(packet.handle);
      if (link != null) {
        held.remove(packet);
        packet.timer.close();
        link.received(packet.flag, packet.data, 0);
      }
    }
  }
}

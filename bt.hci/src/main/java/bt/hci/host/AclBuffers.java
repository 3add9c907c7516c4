package bt.hci.host;

import bt.hci.transport.HciPacket;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One set of the controller's ACL buffers, shared out among links (4.1.1). Control traffic goes
 * first, links take turns, and none may hold so many buffers that its stalling would stop the rest.
 */
public final class AclBuffers {
  private final int packetSize;
  private final int total;
  private final Consumer<HciPacket> wire;

  /** The links with something to send, the longest waiting first. */
  private final Set<AclLink> ready = new LinkedHashSet<>();

  private int free;
  private boolean sending;

  AclBuffers(int packetSize, int total, Consumer<HciPacket> wire) {
    this.packetSize = packetSize;
    this.total = total;
    this.free = total;
    this.wire = wire;
  }

  @Override
  public String toString() {
    return "%d of %d free, %d bytes each".formatted(free, total, packetSize);
  }

  void offer(AclLink link) {
    ready.add(link);
    sendAll();
  }

  void release(int count) {
    free += count;
    sendAll();
  }

  private void sendAll() {
    if (sending) {
      return;
    }
    sending = true;
    try {
      for (AclLink link = next(); link != null; link = next()) {
        free--;
        ready.remove(link);
        ready.add(link);
        link.sendFragment(packetSize, wire);
      }
    } finally {
      sending = false;
    }
  }

  private @Nullable AclLink next() {
    if (free == 0) {
      return null;
    }
    AclLink media = null;
    for (Iterator<AclLink> links = ready.iterator(); links.hasNext(); ) {
      AclLink link = links.next();
      // A link takes no more than it leaves free; for control traffic, one more, but not the last.
      boolean withinShare = link.inFlight() < free;
      if (link.isIdle()) {
        links.remove();
      } else if (link.hasControl() && (withinShare || (link.inFlight() == free && free > 1))) {
        return link;
      } else if (media == null && withinShare) {
        media = link;
      }
    }
    return media;
  }
}

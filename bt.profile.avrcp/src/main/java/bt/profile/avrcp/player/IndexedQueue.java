package bt.profile.avrcp.player;

import bt.api.media.QueueItem;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;

/** A queue as it was at one moment. Reading each item of it takes no more than linear time. */
final class IndexedQueue {
  private final List<QueueItem> items;
  private final Map<Long, QueueItem> byUid = new HashMap<>();
  private OptionalLong checksum = OptionalLong.empty();

  IndexedQueue(List<QueueItem> items) {
    this.items = items;
  }

  List<QueueItem> items() {
    return items;
  }

  Optional<QueueItem> find(long uid) {
    if (byUid.isEmpty()) {
      items.forEach(item -> byUid.putIfAbsent(item.id(), item));
    }
    return Optional.ofNullable(byUid.get(uid));
  }

  long checksum() {
    if (checksum.isEmpty()) {
      checksum =
          OptionalLong.of(
              Outline.checksum(items.stream().map(item -> item.id() + " " + item.track())));
    }
    return checksum.getAsLong();
  }
}

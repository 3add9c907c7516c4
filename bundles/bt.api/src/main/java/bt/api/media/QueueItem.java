package bt.api.media;

/**
 * A track in a player's queue.
 *
 * @param id the same for as long as the item is in the queue. Phones use all 64 bits; AVRCP
 *     reserves 0 and -1
 */
public record QueueItem(long id, Track track) {
  public QueueItem {
    if (id == 0 || id == -1) {
      throw new IllegalArgumentException("a queue item's id is neither 0 nor -1");
    }
  }
}

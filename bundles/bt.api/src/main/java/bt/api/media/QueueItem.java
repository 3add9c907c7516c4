package bt.api.media;

/**
 * A track in a player's queue.
 *
 * @param id above 0, and the same for as long as the item is in the queue
 */
public record QueueItem(long id, Track track) {
  public QueueItem {
    if (id <= 0) {
      throw new IllegalArgumentException("a queue item's id is above 0");
    }
  }
}

package bt.api.media;

/** The order in which a player goes through its queue. */
public record PlayMode(Repeat repeat, boolean shuffle) {
  /** Each track once, in the queue's order. */
  public static final PlayMode IN_ORDER = new PlayMode(Repeat.OFF, false);

  /** What is played again. */
  public enum Repeat {
    OFF,
    ONE,
    ALL
  }
}

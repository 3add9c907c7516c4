package bt.radio.air.link;

import java.util.ArrayList;
import java.util.List;

/** What the two ends of a link share. */
public final class Link<E> {
  /** A part that keeps its own state for one link, such as its security. */
  public interface Procedure {
    /** Ends what is running, because the link is going. */
    void linkEnding(int reason);

    /** Whether data has to wait for it. */
    default boolean pausesData() {
      return false;
    }
  }

  private final List<Procedure> procedures = new ArrayList<>();
  private List<E> ends = List.of();

  public void join(E initiator, E responder) {
    ends = List.of(initiator, responder);
  }

  /** The initiator's comes first. */
  public List<E> ends() {
    return ends;
  }

  public void add(Procedure procedure) {
    procedures.add(procedure);
  }

  List<Procedure> procedures() {
    return procedures;
  }
}

package bt.api.state;

import org.osgi.annotation.versioning.ConsumerType;

/** A {@link Kept} part that has something to work out after an update. */
@ConsumerType
public interface Restorable {
  /**
   * All the family's kept fields have been filled, and this part's own parts have had this call.
   * The update may yet be rolled back, so nothing that is asked of the context takes effect before
   * it stands, and applications must hear only from a later callback. If this throws, the update is
   * rolled back.
   */
  void restored();
}

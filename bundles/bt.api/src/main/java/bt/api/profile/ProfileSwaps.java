package bt.api.profile;

import bt.api.manage.ProfileUpdate;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.osgi.annotation.versioning.ProviderType;

/**
 * How an installer replaces profiles without their peers noticing. The core publishes one for each
 * adapter. Profiles have no use for it.
 */
@ProviderType
public interface ProfileSwaps {
  /**
   * While a swap lasts, the adapter starts no newly offered profile by itself, and parks a running
   * one whose bundle stops: its channels stay open, and their data waits.
   */
  @ProviderType
  interface Swap {
    /**
     * Runs the profiles that are offered now, each taking over from the running or parked one of
     * its name. If one throws or hangs, this fails with the reason, and its predecessor is still
     * running or parked: take the new bundle away and apply again.
     *
     * @param leaving the ids of bundles whose offers no longer count, though they are still active
     */
    CompletableFuture<Void> apply(Set<Long> leaving);

    /**
     * Fails if a profile of these bundles has peers and gives no handover. From now on, {@link
     * #apply} fails too, with the predecessor still parked, where peers would be reconnected.
     */
    CompletableFuture<Void> requireSeamless(Set<Long> leaving);

    /** What has become of each profile that this swap has started, in the order of their names. */
    CompletableFuture<List<ProfileUpdate>> updates();

    /** What the peers of each running profile and protocol would see of a power cycle now. */
    CompletableFuture<List<ProfileUpdate>> ifPowerCycled();

    /**
     * Closes what is still parked, and returns to following the offers. Comes by itself in 60 s.
     */
    CompletableFuture<Void> end();
  }

  /** Fails if another swap has not ended. */
  CompletableFuture<Swap> begin();
}

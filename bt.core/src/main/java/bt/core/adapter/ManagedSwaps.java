package bt.core.adapter;

import static java.util.concurrent.CompletableFuture.completedFuture;

import bt.api.profile.ProfileSwaps;
import bt.core.profile.ProfileSupervisor;
import bt.core.runtime.Requests;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/** Hands an installer's calls to the stack thread. */
record ManagedSwaps(Requests requests, ProfileSupervisor profiles) implements ProfileSwaps {
  @Override
  public CompletableFuture<ProfileSwaps.Swap> begin() {
    return requests.submit(() -> completedFuture(new Handed(requests, profiles.beginSwap())));
  }

  private record Handed(Requests requests, ProfileSwaps.Swap swap) implements ProfileSwaps.Swap {
    @Override
    public CompletableFuture<Void> apply(Set<Long> leaving) {
      Set<Long> copy = Set.copyOf(leaving);
      return requests.submit(() -> swap.apply(copy));
    }

    @Override
    public CompletableFuture<Void> end() {
      return requests.submit(swap::end);
    }
  }
}

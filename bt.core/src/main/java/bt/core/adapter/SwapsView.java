package bt.core.adapter;

import static java.util.concurrent.CompletableFuture.completedFuture;

import bt.api.adapter.Caller;
import bt.api.adapter.Right;
import bt.api.manage.ProfileUpdate;
import bt.api.profile.ProfileSwaps;
import bt.core.runtime.Requests;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** Hands an installer's calls to the stack thread. */
record SwapsView(ManagedAdapter core, Supplier<Caller> caller) implements ProfileSwaps {
  @Override
  public CompletableFuture<ProfileSwaps.Swap> begin() {
    return core.requests.submit(
        () -> {
          caller.get().require(Right.INSTALL);
          return completedFuture(new SwapView(core.requests, core.lifecycle.profiles.beginSwap()));
        });
  }

  private record SwapView(Requests requests, ProfileSwaps.Swap swap) implements ProfileSwaps.Swap {
    @Override
    public CompletableFuture<Void> apply(Set<Long> leaving) {
      Set<Long> copy = Set.copyOf(leaving);
      return requests.submit(() -> swap.apply(copy));
    }

    @Override
    public CompletableFuture<Void> requireSeamless(Set<Long> leaving) {
      Set<Long> copy = Set.copyOf(leaving);
      return requests.submit(() -> swap.requireSeamless(copy));
    }

    @Override
    public CompletableFuture<List<ProfileUpdate>> updates() {
      return requests.submit(swap::updates);
    }

    @Override
    public CompletableFuture<List<ProfileUpdate>> ifPowerCycled() {
      return requests.submit(swap::ifPowerCycled);
    }

    @Override
    public CompletableFuture<Void> end() {
      return requests.submit(swap::end);
    }
  }
}

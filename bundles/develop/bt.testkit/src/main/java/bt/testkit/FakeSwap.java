package bt.testkit;

import bt.api.internal.Restoration;
import bt.api.internal.Snapshot;
import bt.api.profile.Channel;
import bt.api.profile.Profile;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * An update of all the profiles of a {@link FakeStack}, which {@link
 * bt.api.profile.ProfileContext#keep keep} their state.
 *
 * <pre>{@code
 * FakeSwap swap = stack.beginSwap(new EchoProfile()).park();
 * channel.receive("01 02"); // waits for the successor
 * FakeProfileContext context = swap.finish().get(0);
 * }</pre>
 *
 * <p>Where the core would close the channels and connect again, this fails the test.
 */
public final class FakeSwap {
  private final FakeStack stack;
  private final FakeFamily old;
  private final FakeFamily next;
  private @Nullable Snapshot snapshot;

  FakeSwap(FakeStack stack, FakeFamily old, List<Profile> successors) {
    this.stack = stack;
    this.old = old;
    this.next = new FakeFamily(stack, true);
    successors.forEach(next::start);
  }

  /** Whether every old profile and shared object says that this is a good moment. */
  public boolean isReady() {
    stack.settle();
    return old.parts().stream()
        .allMatch(part -> part.running().isReadyToHandOver() && !part.isWaiting());
  }

  /** Takes the kept state and retires the old profiles. Fails the test unless they are ready. */
  public FakeSwap park() {
    if (!isReady()) {
      throw new AssertionError("the profiles are not ready to hand over");
    }
    return parkAnyway();
  }

  /** Parks as the core does when it has waited for too long. */
  public FakeSwap parkAnyway() {
    if (old.kept().isEmpty()) {
      throw new AssertionError("the profiles keep no state");
    }
    stack.run(
        () -> {
          snapshot =
              new Snapshot(
                  old.kept(),
                  channel -> new Snapshot.Held(channel, ((FakeChannel) channel).handler()));
          old.parts().forEach(FakeProfileContext::park);
          old.parts().forEach(part -> part.running().retire());
        });
    return this;
  }

  /** Has the successors take over and wake, and gives their contexts. */
  public List<FakeProfileContext> finish() {
    stack.run(
        () -> {
          restore(
              new Restoration(Objects.requireNonNull(snapshot, "the profiles have not parked")));
          wake();
        });
    stack.advance(Duration.ZERO);
    return next.profiles();
  }

  private void restore(Restoration restoration) {
    for (Map.Entry<String, Object> root : List.copyOf(next.kept().entrySet())) {
      restoration.fill(
          root.getKey(),
          root.getValue(),
          kept -> ((FakeChannel) kept).adopt(next.keeper(root.getKey())));
    }
    Set<Channel> handled = new HashSet<>();
    restoration.forEachHandler(
        (channel, handler) -> {
          ((FakeChannel) channel).setHandler(handler);
          handled.add(channel);
        });
    for (FakeChannel channel : channels()) {
      if (channel.isOpen() && channel.isAnnounced() && !handled.contains(channel)) {
        throw new AssertionError(channel.listener().port() + " or its handler is not kept");
      }
    }
    for (int i = 0; i < Math.min(old.profiles().size(), next.profiles().size()); i++) {
      next.profiles().get(i).inheritConnections(old.profiles().get(i));
    }
    restoration.finish();
  }

  private List<FakeChannel> channels() {
    return stack.peers().stream().flatMap(peer -> peer.channels().stream()).toList();
  }

  private void wake() {
    List<FakeChannel> left =
        channels().stream().filter(channel -> channel.listener().owner().isParked()).toList();
    // As in the core, the old services go only when the new ones are there.
    old.parts().forEach(FakeProfileContext::giveBackAllButServices);
    next.wake();
    old.parts().forEach(FakeProfileContext::giveBack);
    for (FakeChannel channel : left) {
      // One that opened while its listener was parked goes to whoever listens there now.
      FakeLoans.Listener now = stack.loans().listeners.get(channel.listener().port());
      if (!channel.isAnnounced() && now != null) {
        channel.passTo(now);
      }
      if (channel.listener().owner().isParked()) {
        channel.close();
      }
    }
    stack.succeededBy(next);
  }
}

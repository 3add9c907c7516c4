package bt.testkit;

import bt.api.internal.Restoration;
import bt.api.internal.Snapshot;
import bt.api.profile.Channel;
import bt.api.profile.Handover;
import bt.api.profile.Inheritance;
import bt.api.profile.Profile;
import java.time.Duration;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * An update of all the profiles of a {@link FakeStack}.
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
  private final Map<String, Handover> handovers = new LinkedHashMap<>();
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
    return old.parts().values().stream()
        .allMatch(part -> part.running().isReadyToHandOver() && !(keeps() && part.isWaiting()));
  }

  /** Takes the handovers and retires the old profiles. Fails the test unless they are ready. */
  public FakeSwap park() {
    if (!isReady()) {
      throw new AssertionError("the profiles are not ready to hand over");
    }
    return parkAnyway();
  }

  /** Parks as the core does when it has waited for too long. */
  public FakeSwap parkAnyway() {
    stack.run(
        () -> {
          old.parts().forEach(this::takeHandover);
          if (keeps()) {
            snapshot =
                new Snapshot(
                    old.kept(),
                    channel -> new Snapshot.Held(channel, ((FakeChannel) channel).handler()));
          }
          old.parts().values().forEach(FakeProfileContext::park);
          old.parts().values().forEach(part -> part.running().retire());
        });
    return this;
  }

  /** What was handed over: by the shared objects first, then by the profiles. */
  public List<Handover> handovers() {
    return List.copyOf(handovers.values());
  }

  /** Gives the successor a stored sample in place of one of the {@link #handovers}' states. */
  public FakeSwap replaceState(int index, int version, byte[] state) {
    Map.Entry<String, Handover> entry = List.copyOf(handovers.entrySet()).get(index);
    handovers.put(entry.getKey(), new Handover(version, state, entry.getValue().channels()));
    return this;
  }

  /** Replaces every state from a text: for each, a line that starts with #, then lines of hex. */
  public FakeSwap replaceStates(int version, String sample) {
    String[] states = sample.split("(?m)^#.*", -1);
    for (int i = 0; i < handovers.size(); i++) {
      replaceState(i, version, Hex.bytes(states[i + 1].replaceAll("\\s", "")));
    }
    return this;
  }

  /** Has the successors take over and wake, and gives their contexts. */
  public List<FakeProfileContext> finish() {
    if ((handovers.isEmpty() && snapshot == null)
        || !next.parts().keySet().containsAll(handovers.keySet())) {
      throw new AssertionError(
          handovers.keySet() + " have parked, but their successors are " + next.parts().keySet());
    }
    stack.run(
        () -> {
          next.parts().forEach(this::inherit);
          if (snapshot != null) {
            restore(new Restoration(snapshot));
          }
          wake();
        });
    stack.advance(Duration.ZERO);
    return next.profiles();
  }

  private boolean keeps() {
    return !old.kept().isEmpty();
  }

  private void takeHandover(String key, FakeProfileContext part) {
    part.running().handOver().ifPresent(handover -> handovers.put(key, handover));
    if (!handovers.containsKey(key) && !keeps()) {
      throw new AssertionError(nameOf(part) + " offers no handover");
    }
  }

  private void restore(Restoration restoration) {
    for (Map.Entry<String, Object> root : List.copyOf(next.kept().entrySet())) {
      restoration.fill(
          root.getKey(),
          root.getValue(),
          kept -> {
            ((FakeChannel) kept).adopt(next.keeper(root.getKey()));
            return (FakeChannel) kept;
          });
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

  private void inherit(String key, FakeProfileContext heir) {
    Handover handover = handovers.get(key);
    if (handover == null) {
      return;
    }
    if (!heir.running().readsHandover(handover.version())) {
      throw new AssertionError(nameOf(heir) + " does not read version " + handover.version());
    }
    heir.running().takeOver(new Share(heir, handover));
  }

  private void wake() {
    List<FakeChannel> left =
        channels().stream().filter(channel -> channel.listener().owner().isParked()).toList();
    // As in the core, the old services go only when the new ones are there.
    old.parts().values().forEach(FakeProfileContext::giveBackAllButServices);
    next.wake();
    old.parts().values().forEach(FakeProfileContext::giveBack);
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

  private static String nameOf(FakeProfileContext part) {
    return part.running().getClass().getName();
  }

  private static final class Share implements Inheritance {
    private final FakeProfileContext heir;
    private final Handover handover;

    Share(FakeProfileContext heir, Handover handover) {
      this.heir = heir;
      this.handover = handover;
    }

    @Override
    public int version() {
      return handover.version();
    }

    @Override
    public byte[] state() {
      return handover.state().clone();
    }

    @Override
    public Channel adopt(int index, Channel.Acceptor acceptor) {
      FakeChannel channel = (FakeChannel) handover.channels().get(index);
      if (!channel.listener().owner().isParked()) {
        throw new IllegalStateException("a channel is adopted once, within takeOver");
      }
      channel.passTo(new FakeLoans.Listener(heir, channel.listener().endpoint(), acceptor));
      return channel;
    }
  }
}

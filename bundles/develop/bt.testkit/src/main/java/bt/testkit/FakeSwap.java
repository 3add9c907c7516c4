package bt.testkit;

import bt.api.profile.Channel;
import bt.api.profile.Handover;
import bt.api.profile.Inheritance;
import bt.api.profile.Profile;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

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

  FakeSwap(FakeStack stack, FakeFamily old, List<Profile> successors) {
    this.stack = stack;
    this.old = old;
    this.next = new FakeFamily(stack, true);
    successors.forEach(next::start);
  }

  /** Whether every old profile and shared object says that this is a good moment. */
  public boolean isReady() {
    stack.settle();
    return old.parts().values().stream().allMatch(part -> part.running().isReadyToHandOver());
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
          old.parts()
              .forEach(
                  (key, part) ->
                      handovers.put(
                          key,
                          part.running()
                              .handOver()
                              .orElseThrow(
                                  () -> new AssertionError(nameOf(part) + " offers no handover"))));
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
    if (handovers.isEmpty() || !next.parts().keySet().containsAll(handovers.keySet())) {
      throw new AssertionError(
          handovers.keySet() + " have parked, but their successors are " + next.parts().keySet());
    }
    stack.run(
        () -> {
          next.parts().forEach(this::inherit);
          wake();
        });
    stack.advance(Duration.ZERO);
    return next.profiles();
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
        stack.peers().stream()
            .flatMap(peer -> peer.channels().stream())
            .filter(channel -> channel.listener().owner().isParked())
            .toList();
    Map<Integer, FakeLoans.Listener> ports = Map.copyOf(stack.loans().listeners);
    Map<Integer, FakeLoans.Listener> fixedPorts = Map.copyOf(stack.loans().fixedListeners);

    // As in the core, the old services go only when the new ones are there.
    old.parts().values().forEach(FakeProfileContext::giveBackAllButServices);
    next.wake();
    old.parts().values().forEach(FakeProfileContext::giveBack);
    for (FakeChannel channel : left) {
      offerAgain(channel, ports, stack.loans().listeners);
      offerAgain(channel, fixedPorts, stack.loans().fixedListeners);
      if (channel.listener().owner().isParked()) {
        channel.close();
      }
    }
    stack.succeededBy(next);
  }

  /** A channel that opened while its listener was parked goes to whoever listens there now. */
  private static void offerAgain(
      FakeChannel channel,
      Map<Integer, FakeLoans.Listener> before,
      Map<Integer, FakeLoans.Listener> now) {
    now.forEach(
        (port, listener) -> {
          if (!channel.isAnnounced() && channel.listener().equals(before.get(port))) {
            channel.passTo(listener);
          }
        });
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
      channel.passTo(
          new FakeLoans.Listener(heir, channel.localMtu(), channel.isReliable(), acceptor));
      return channel;
    }
  }
}

package bt.core.profile;

import bt.api.internal.Restoration;
import bt.api.internal.Snapshot;
import bt.api.profile.Channel;
import bt.api.profile.Inheritance;
import bt.core.profile.ParkedFamily.Written;
import bt.core.profile.channel.OpenChannel;
import bt.core.profile.channel.ScopedChannel;
import bt.core.profile.scope.Scope;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;

/**
 * A dormant family reading what its predecessor has left, on its own thread. Nothing changes for
 * the peers until it is {@link #complete completed}.
 */
final class Takeover {
  private final Family family;
  private final ParkedFamily parked;
  private final List<ScopedChannel> adopted = new ArrayList<>();
  private final Set<OpenChannel> handled = new HashSet<>();
  private boolean halfFilled;

  Takeover(Family family, ParkedFamily parked) {
    this.family = family;
    this.parked = parked;
  }

  /** Gives the reason why peers will notice, if they will. What the family throws fails it. */
  Optional<String> read() {
    ParkedFamily.State state = parked.state();
    if (state.lack().isPresent()) {
      return state.lack();
    }
    Map<String, Written> handovers = state.handovers();
    List<Family.Part> heirs =
        family.parts().stream().filter(part -> handovers.containsKey(part.key)).toList();
    for (String key : new TreeSet<>(handovers.keySet())) {
      if (heirs.stream().noneMatch(heir -> heir.key.equals(key))) {
        return Optional.of("the new version has no " + key + " to take the handover");
      }
    }
    if (!heirs.stream().allMatch(this::reads)) {
      return Optional.of("the new version cannot read the old one's handover");
    }
    if (state.kept().filter(kept -> !kept.hasAnyOf(family.keptByKey().keySet())).isPresent()) {
      return Optional.of("the new version keeps nothing under the old one's keys");
    }
    for (Family.Part heir : heirs) {
      heir.scope.run(() -> heir.started().takeOver(new Share(heir.scope, writtenFor(heir))));
    }
    return state.kept().isPresent() ? restore(state.kept().get()) : channelLeftOut();
  }

  /** Whether the family has some of the state but not all, and so is of no use. */
  boolean isHalfFilled() {
    return halfFilled;
  }

  /** On the stack thread: the channels pass to the family. */
  void complete() {
    adopted.forEach(ScopedChannel::takeOver);
  }

  private boolean reads(Family.Part heir) {
    return heir.ask(profile -> profile.readsHandover(writtenFor(heir).version())).orElse(false);
  }

  private Written writtenFor(Family.Part heir) {
    return Objects.requireNonNull(parked.state().handovers().get(heir.key));
  }

  private Optional<String> restore(Snapshot snapshot) {
    Restoration restoration = new Restoration(snapshot);
    Optional<String> loss =
        family.parts().get(0).ask(any -> fill(restoration)).flatMap(reason -> reason);
    halfFilled = loss.isPresent();
    if (!halfFilled) {
      adopted.forEach(ScopedChannel::inheritWish);
      for (ProfileRun run : family.members()) {
        parked
            .peers()
            .getOrDefault(run.name(), Set.of())
            .forEach(device -> run.part.context.setConnected(device, true));
      }
      family.parts().get(0).scope.run(restoration::finish);
    }
    return loss;
  }

  private Optional<String> fill(Restoration restoration) {
    try {
      for (Family.Kept root : family.kept) {
        restoration.fill(
            root.key(), root.state(), channel -> adopt(root.scope(), (OpenChannel) channel));
      }
    } catch (Restoration.Mismatch e) {
      return Optional.of("the state does not fit the new version: " + e.getMessage());
    }
    restoration.forEachHandler((view, handler) -> announce((ScopedChannel) view, same -> handler));
    return channelLeftOut();
  }

  private Optional<String> channelLeftOut() {
    return parked.channels().stream()
        .filter(channel -> channel.isInUse() && !handled.contains(channel))
        .findAny()
        .map(channel -> "the new version does not take over a channel to " + channel.device());
  }

  private ScopedChannel adopt(Scope scope, OpenChannel channel) {
    ScopedChannel view = family.resources.channels().adopt(scope, channel);
    adopted.add(view);
    return view;
  }

  private Channel announce(ScopedChannel view, Channel.Acceptor acceptor) {
    handled.add(view.channel);
    view.announce(acceptor);
    return view;
  }

  private final class Share implements Inheritance {
    private final Scope scope;
    private final Written written;

    Share(Scope scope, Written written) {
      this.scope = scope;
      this.written = written;
    }

    @Override
    public int version() {
      return written.version();
    }

    @Override
    public byte[] state() {
      return written.state().clone();
    }

    @Override
    public Channel adopt(int index, Channel.Acceptor acceptor) {
      OpenChannel channel = written.channels().get(index);
      if (!scope.thread.isDormant() || handled.contains(channel)) {
        throw new IllegalStateException("a channel is adopted once, within takeOver");
      }
      return announce(Takeover.this.adopt(scope, channel), acceptor);
    }
  }
}

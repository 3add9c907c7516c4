// Outside bt.api, whose classes pass to a successor as they are.
package bt.state;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import bt.api.Registration;
import bt.api.internal.KeptFields;
import bt.api.internal.Restoration;
import bt.api.internal.Snapshot;
import bt.api.state.Kept;
import bt.api.state.KeptMap;
import bt.api.state.Restorable;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import org.junit.jupiter.api.Test;

class SnapshotTest {
  enum Phase {
    IDLE,
    OPEN
  }

  enum Stage {
    NEW,
    OPEN
  }

  record Terms(int size, String gone, Phase phase) {}

  record Agreement(Stage phase, long size, List<String> added, Optional<String> note, int more) {}

  @Kept
  static final class Stream {
    int sequence;
    short[] samples = new short[0];
    transient int scratch;
  }

  static final class Flow implements Restorable {
    final String device;
    @Kept int sequence;
    @Kept short[] samples;
    @Kept int added = 7;
    @Kept int scratch;
    int seen;

    Flow(String device) {
      this.device = device;
    }

    @Override
    public void restored() {
      seen = sequence;
    }
  }

  @Kept
  static final class Before {
    final KeptMap<String, Stream> streams = new KeptMap<>(device -> new Stream());
    final Deque<byte[]> backlog = new ArrayDeque<>();
    final Set<Phase> phases = EnumSet.noneOf(Phase.class);
    Stream current;
    Terms terms;
    Duration delay = Duration.ZERO;
    List<Integer> order = List.of();
    boolean removed;
  }

  static final class After {
    @Kept final KeptMap<String, Flow> streams = new KeptMap<>(Flow::new);
    @Kept final Deque<byte[]> backlog = new ArrayDeque<>();
    @Kept final Set<Stage> phases = EnumSet.of(Stage.NEW);
    @Kept Optional<Flow> current = Optional.empty();
    @Kept Agreement terms;
    @Kept List<Integer> order = List.of();

    @Kept("delay")
    Duration latency;
  }

  private final Before before = new Before();

  @Test
  void fieldsGoByNameWhateverTheClassesAreCalled() {
    before.current = before.streams.obtain("car");
    before.current.sequence = 65_000;
    before.current.samples = new short[] {1, -2};
    before.current.scratch = 9;
    before.streams.obtain("headset");
    before.backlog.add(new byte[] {3});
    before.phases.add(Phase.OPEN);
    before.terms = new Terms(990, "x", Phase.OPEN);
    before.delay = Duration.ofMillis(150);
    before.order = List.of(2, 1);

    After after = restore(snapshot(before), new After());

    assertThat(after.streams.keySet()).containsExactly("car", "headset");
    Flow car = after.streams.get("car");
    assertThat(List.of(car.device, car.sequence, car.seen, car.added, car.scratch))
        .containsExactly("car", 65_000, 65_000, 7, 0);
    assertThat(car.samples).containsExactly(1, -2);
    assertThat(after.current).containsSame(car);
    assertThat(after.backlog).containsExactly(new byte[] {3});
    assertThat(after.phases).containsExactly(Stage.OPEN);
    assertThat(after.terms)
        .isEqualTo(new Agreement(Stage.OPEN, 990, List.of(), Optional.empty(), 0));
    assertThat(after.latency).isEqualTo(Duration.ofMillis(150));
    assertThat(after.order).containsExactly(2, 1);
  }

  @Test
  void aSuccessorThatIsRolledBackLeavesTheSnapshotAsItWas() {
    before.streams.obtain("car").samples = new short[] {5};
    Snapshot snapshot = snapshot(before);

    restore(snapshot, new After()).streams.get("car").samples[0] = 6;

    assertThat(restore(snapshot, new Before()).streams.get("car").samples).containsExactly(5);
  }

  @Test
  void whatDoesNotFitIsNamed() {
    @Kept
    class Retyped {
      String delay;
    }
    before.terms = new Terms(1, "", Phase.IDLE);

    assertThatThrownBy(() -> restore(snapshot(before), new After()))
        .isInstanceOf(Restoration.Mismatch.class)
        .hasMessage("state: terms: phase: the constant IDLE is unknown");
    assertThatThrownBy(() -> restore(snapshot(before), new Retyped()))
        .isInstanceOf(Restoration.Mismatch.class)
        .hasMessage("state: delay: its type has changed");
  }

  @Test
  void whatEndsWithItsVersionCannotBeKept() {
    class Waiting {
      @Kept List<CompletableFuture<Void>> answers = new ArrayList<>();
    }
    class Holding {
      @Kept Map<String, Registration> records;
    }

    assertThatThrownBy(() -> KeptFields.check(Waiting.class))
        .hasMessage("answers: a CompletableFuture cannot be kept");
    assertThatThrownBy(() -> KeptFields.check(Holding.class))
        .hasMessage("records: a Registration cannot be kept");
  }

  @Test
  void aContainerThatCanChangeIsFilledAndSoKeepsItsNature() {
    class Known {
      @Kept final Set<String> devices = ConcurrentHashMap.newKeySet();
    }
    Known old = new Known();
    old.devices.add("car");
    Known successor = new Known();
    Set<String> own = successor.devices;

    assertThat(restore(snapshot(old), successor).devices).isSameAs(own).containsExactly("car");
  }

  @Test
  void whatWouldNotReachTheSuccessorIsRefused() {
    interface State {}
    record Playing() implements State {}
    class Player {
      @Kept State state = new Playing();
    }

    assertThatThrownBy(() -> snapshot(new Player()))
        .hasMessageEndingWith("Playing must be declared as one");
    for (Object root : List.of(before.streams, new Playing())) {
      assertThatThrownBy(() -> KeptFields.check(root.getClass()))
          .hasMessageEndingWith("can be kept only in a field");
      assertThatThrownBy(() -> new Snapshot(Map.of("state", root), channel -> null))
          .hasMessageEndingWith("can be kept only in a field");
    }
  }

  private static Snapshot snapshot(Object root) {
    KeptFields.check(root.getClass());
    return new Snapshot(Map.of("state", root), channel -> null);
  }

  private static <T> T restore(Snapshot snapshot, T root) {
    Restoration restoration = new Restoration(snapshot);
    restoration.fill("state", root, channel -> null);
    restoration.finish();
    return root;
  }
}

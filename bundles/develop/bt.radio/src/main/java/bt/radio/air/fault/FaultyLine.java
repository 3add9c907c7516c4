package bt.radio.air.fault;

import bt.api.Alarm;
import bt.api.Scheduler;
import bt.hci.transport.HciPacket;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.function.Consumer;

/** One direction of the line between a controller and its host. */
public final class FaultyLine {
  /** More than this overruns the line, and is lost. */
  public static final int LIMIT = 1024;

  private record Held(HciPacket packet, long since) {}

  private final Scheduler clock;
  private final Faults.Path faults;
  private final Consumer<HciPacket> farEnd;
  private final Queue<Held> held = new ArrayDeque<>();
  private final Alarm alarm;

  public FaultyLine(Scheduler clock, Faults.Path faults, Consumer<HciPacket> farEnd) {
    this.clock = clock;
    this.faults = faults;
    this.farEnd = farEnd;
    this.alarm = new Alarm(clock, this::flow);
  }

  /** Says whether the packet will arrive. */
  public boolean send(HciPacket packet) {
    if (held.size() >= LIMIT || faults.drops()) {
      return false;
    }
    held.add(new Held(new HciPacket(packet.type(), faults.damage(packet.bytes())), clock.nanos()));
    flow();
    return true;
  }

  /** Passes on all whose time has come. */
  public void flow() {
    while (!held.isEmpty() && !faults.isStalled()) {
      Duration left = faults.delay().minusNanos(clock.nanos() - held.element().since());
      if (left.compareTo(Duration.ZERO) > 0) {
        alarm.set(left);
        return;
      }
      farEnd.accept(held.remove().packet());
    }
  }

  public void cut() {
    alarm.cancel();
    held.clear();
  }
}

package bt.radio.air;

import bt.api.Scheduler;
import bt.hci.transport.HciPacket;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.HashSet;
import java.util.Queue;
import java.util.Random;
import java.util.function.Consumer;

/** One direction of the line between a controller and its host, with its faults. */
final class HciLine {
  /** More than this overruns the line, and is lost. */
  static final int LIMIT = 1024;

  private record Held(HciPacket packet, long since) {}

  private final Scheduler clock;
  private final Impairment faults;
  private final Random chance;
  private final Consumer<HciPacket> farEnd;
  private final Queue<Held> held = new ArrayDeque<>();
  private final Alarm alarm;

  HciLine(Scheduler clock, Impairment faults, Random chance, Consumer<HciPacket> farEnd) {
    this.clock = clock;
    this.faults = faults;
    this.chance = chance;
    this.farEnd = farEnd;
    this.alarm = new Alarm(clock, new HashSet<>());
  }

  /** Says whether the packet will arrive. */
  boolean send(HciPacket packet) {
    if (held.size() >= LIMIT || faults.drops(chance)) {
      return false;
    }
    HciPacket sent = new HciPacket(packet.type(), faults.damage(packet.bytes(), chance));
    held.add(new Held(sent, clock.nanos()));
    flow();
    return true;
  }

  /** Passes on all whose time has come. */
  void flow() {
    while (!held.isEmpty() && !faults.stalled) {
      Duration left = faults.delay.minusNanos(clock.nanos() - held.element().since());
      if (left.compareTo(Duration.ZERO) > 0) {
        alarm.set(left, this::flow);
        return;
      }
      farEnd.accept(held.remove().packet());
    }
  }

  void cut() {
    alarm.cancel();
    held.clear();
  }
}

package bt.radio.air.le;

import static bt.radio.air.hci.Refusal.within;

import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.radio.air.chip.Chip;
import bt.radio.air.chip.Signal;
import bt.radio.air.hci.Opcode;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * LE's direct test mode on the 1M PHY (7.8.28 to 7.8.30; Vol 6, Part F). No packet takes a timer: a
 * receiver works out from the clock how many it has heard.
 */
final class DirectTest {
  private static final int LAST_CHANNEL = 0x27;
  private static final int LAST_PATTERN = 7;

  /** Preamble, access address, header and CRC. */
  private static final int OVERHEAD_BYTES = 10;

  private static final long BYTE_NANOS = 8_000;
  private static final long GAP_NANOS = 249_000;
  private static final long SLOT_NANOS = 625_000;

  /** A running test. A receiver's packets take no time. */
  private record Run(int channel, long start, long packetNanos) {
    boolean transmits() {
      return packetNanos > 0;
    }

    /** How many packets have ended by then, at the interval of Vol 6, Part F, 4.1.6. */
    long sentBy(long time) {
      long interval = (packetNanos + GAP_NANOS + SLOT_NANOS - 1) / SLOT_NANOS * SLOT_NANOS;
      return Math.max(0, Math.floorDiv(time - start - packetNanos, interval) + 1);
    }
  }

  private final Chip chip;
  private final LowEnergy le;
  private @Nullable Run run;
  private long received;
  private long countedUntil;

  DirectTest(Chip chip, LowEnergy le) {
    this.chip = chip;
    this.le = le;
    chip.expose(DirectTest.class, this);
    chip.when(Signal.RECEPTION_CHANGING, this::count);
    chip.on(Opcode.LE_RECEIVER_TEST, in -> begin(within(in.u8(), 0, LAST_CHANNEL), 0));
    chip.on(Opcode.LE_TRANSMITTER_TEST, this::transmit);
    chip.answer(Opcode.LE_TEST_END, this::end);
  }

  private void transmit(ByteReader in) {
    int channel = within(in.u8(), 0, LAST_CHANNEL);
    int length = in.u8();
    within(in.u8(), 0, LAST_PATTERN);
    begin(channel, (OVERHEAD_BYTES + length) * BYTE_NANOS);
  }

  private void end(ByteReader in, ByteWriter out) {
    le.setTesting(false);
    chip.signalAll(Signal.RECEPTION_CHANGING);
    run = null;
    out.u16((int) received);
  }

  /** Adds what was heard since the last call. Two transmitters on a channel drown each other. */
  private void count() {
    Run own = run;
    if (own == null || own.transmits()) {
      return;
    }
    long now = chip.nanos();
    List<Run> heard =
        chip.inRange(DirectTest.class).stream()
            .flatMap(other -> Stream.ofNullable(other.run))
            .filter(theirs -> theirs.transmits() && theirs.channel() == own.channel())
            .toList();
    if (heard.size() == 1) {
      Run sender = heard.get(0);
      // A packet that was under way when this test began is missed.
      long missed = sender.sentBy(own.start() + sender.packetNanos() - 1);
      received += Math.max(0, sender.sentBy(now) - Math.max(missed, sender.sentBy(countedUntil)));
    }
    countedUntil = now;
  }

  private void begin(int channel, long packetNanos) {
    le.setTesting(true);
    chip.signalAll(Signal.RECEPTION_CHANGING);
    countedUntil = chip.nanos();
    received = 0;
    run = new Run(channel, countedUntil, packetNanos);
  }
}

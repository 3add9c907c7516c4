package bt.itest.guards;

import static org.assertj.core.api.Assertions.assertThat;

import bt.api.io.ByteReader;
import bt.itest.harness.HeadUnit;
import bt.itest.harness.Node;
import bt.itest.harness.Packets;
import bt.testkit.Await;
import bt.testkit.Hex;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;

/** The car that hears the song, and the media packets that its controller gives it. */
final class Audience {
  private final HeadUnit unit;
  private final AtomicInteger packets = new AtomicInteger();
  private final AtomicInteger gaps = new AtomicInteger();
  private int nextSequence;
  private int nextTimestamp;
  private int stopsBefore;

  Audience(Node car) {
    unit = HeadUnit.in(car);
    car.tap().keepNothing();
    car.tap()
        .alter(
            packet -> {
              Packets.payloads(List.of(packet))
                  .filter(payload -> Packets.audioFrames(payload) > 0)
                  .forEach(this::follow);
              return packet;
            });
  }

  int packets() {
    return packets.get();
  }

  /** Waits for more sound. None may have been lost, repeated or stopped since the last call. */
  void assertUndisturbed() {
    long heard = unit.framesHeard();
    Await.until("the song plays on", () -> unit.framesHeard() > heard);
    int stops = unit.stops() - stopsBefore;
    stopsBefore += stops;
    assertThat(gaps.getAndSet(0)).as("gaps in the song").isZero();
    assertThat(stops).as("stops of the song").isZero();
  }

  /** Each RTP header must carry on where the last packet ended (RFC 3550, 5.1). */
  private synchronized void follow(String payload) {
    ByteReader header = ByteReader.bigEndian(Hex.bytes(payload.substring(4, 16)));
    int sequence = header.u16();
    int timestamp = (int) header.u32();
    if (packets.getAndIncrement() > 0 && (sequence != nextSequence || timestamp != nextTimestamp)) {
      gaps.incrementAndGet();
    }
    nextSequence = (sequence + 1) & 0xFFFF;
    nextTimestamp = timestamp + Packets.audioFrames(payload);
  }
}

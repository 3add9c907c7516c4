package bt.itest.harness;

import bt.hci.transport.HciPacket;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayDeque;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/**
 * Makes a link slow as its host would see it: the controller is late to report that its buffers are
 * free again (Core 5.4, Vol 4, Part E, 4.1.1).
 */
public final class Throttle {
  private static final int NUMBER_OF_COMPLETED_PACKETS = 0x13;

  private final ExecutorService air = Executors.newSingleThreadExecutor();
  private final Queue<Integer> sizesInFlight = new ArrayDeque<>();

  private volatile int bytesPerSecond;
  private volatile CountDownLatch stall = new CountDownLatch(0);

  Throttle() {}

  public void slowTo(int bytesPerSecond) {
    this.bytesPerSecond = bytesPerSecond;
  }

  /** Frees no buffer until {@link #resume}. */
  public void stall() {
    stall = new CountDownLatch(1);
  }

  public void resume() {
    stall.countDown();
  }

  synchronized void sent(HciPacket packet) {
    if (packet.type() == HciPacket.Type.ACL) {
      sizesInFlight.add(packet.bytes().length);
    }
  }

  void received(HciPacket packet, Consumer<HciPacket> host) {
    ByteBuffer event = ByteBuffer.wrap(packet.bytes()).order(ByteOrder.LITTLE_ENDIAN);
    int code = packet.type() == HciPacket.Type.EVENT ? event.get(0) : 0;
    if (code != NUMBER_OF_COMPLETED_PACKETS) {
      host.accept(packet);
      return;
    }
    for (int entry = 3; entry < event.limit(); entry += 4) {
      byte[] oneCompleted = {
        NUMBER_OF_COMPLETED_PACKETS, 5, 1, event.get(entry), event.get(entry + 1), 1, 0
      };
      for (int i = 0; i < event.getShort(entry + 2); i++) {
        Runnable report =
            () -> {
              freeBuffer();
              host.accept(new HciPacket(HciPacket.Type.EVENT, oneCompleted));
            };
        if (bytesPerSecond == 0 && stall.getCount() == 0) {
          report.run();
        } else {
          air.execute(() -> afterAirTime(report));
        }
      }
    }
  }

  void close() {
    slowTo(0);
    resume();
    air.shutdown();
  }

  private void afterAirTime(Runnable report) {
    try {
      int rate = bytesPerSecond;
      TimeUnit.MICROSECONDS.sleep(rate == 0 ? 0 : oldestSize() * 1_000_000L / rate);
      stall.await();
      report.run();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private synchronized int oldestSize() {
    return Objects.requireNonNullElse(sizesInFlight.peek(), 0);
  }

  private synchronized void freeBuffer() {
    sizesInFlight.poll();
  }
}

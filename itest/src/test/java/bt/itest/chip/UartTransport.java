package bt.itest.chip;

import bt.hci.transport.HciPacket;
import bt.hci.transport.HciPort;
import bt.hci.transport.Transport;
import bt.hci.transport.Uart;
import bt.itest.harness.Rig;
import bt.testkit.Hex;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;

/** A simulated chip on a serial line that exists only in memory: {@code uart:BAUD[,OPTION]}. */
final class UartTransport implements Transport {
  static final String SCHEME = "uart";

  /** What the host's end can do. */
  private static final int FASTEST = 4_000_000;

  private final Transport radio;
  private volatile SimulatedChip chip = new SimulatedChip();

  UartTransport(Rig rig) {
    radio = rig.service(Transport.class, "(" + Transport.SCHEME + "=virtual)");
    rig.publish(Transport.class, this, Map.of(Transport.SCHEME, SCHEME));
  }

  /** It answers from the next time that the port is opened. */
  <T extends SimulatedChip> T plugIn(T next) {
    chip = next;
    return next;
  }

  /** A rate of 0 stands for no UART, as under Linux's own driver. */
  @Override
  public HciPort open(String spec, HciPort.Receiver host) throws IOException {
    int baud = Integer.parseInt(spec.replaceAll("\\D", ""));
    HciPort controller = radio.open(spec.replaceFirst("uart:\\d+", "virtual:chip"), host);
    return new Line(chip, controller, host, baud, new AtomicInteger(baud == 0 ? 115_200 : baud));
  }

  private record Line(
      SimulatedChip chip, HciPort controller, Receiver host, int wantedBaud, AtomicInteger rate)
      implements HciPort, Uart {
    @Override
    public void send(HciPacket packet) {
      chip.take(packet, this::baud, this::pass, host::received);
    }

    /**
     * Answers Reset at once, so that a busy machine cannot make the host try another rate. The
     * controller is new with each opening, and needs none.
     */
    private void pass(HciPacket packet) {
      if (Hex.of(packet.bytes()).equals("030c00")) {
        host.received(new HciPacket(HciPacket.Type.EVENT, Hex.bytes("0e0401030c00")));
      } else {
        controller.send(packet);
      }
    }

    @Override
    public Optional<Uart> uart() {
      return wantedBaud == 0 ? Optional.empty() : Optional.of(this);
    }

    @Override
    public void close() {
      controller.close();
    }

    @Override
    public int baud() {
      return rate.get();
    }

    @Override
    public List<Integer> likelyBauds() {
      return List.of(wantedBaud, 115_200, 3_000_000);
    }

    @Override
    public CompletableFuture<Void> setBaud(int baud) {
      if (baud > FASTEST) {
        return CompletableFuture.failedFuture(new IOException("the port does not take it"));
      }
      rate.set(baud);
      return CompletableFuture.completedFuture(null);
    }
  }
}

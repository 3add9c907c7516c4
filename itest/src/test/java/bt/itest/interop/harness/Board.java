package bt.itest.interop.harness;

import bt.hci.transport.H4Port;
import bt.hci.transport.HciPacket;
import bt.hci.transport.HciPort;
import bt.hci.transport.Transport;
import bt.itest.chip.SimulatedChip;
import bt.radio.VirtualTransport;
import bt.testkit.Hex;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;

/** A simulated chip with a virtual controller behind it, which speaks H4 on a cable. */
public final class Board implements AutoCloseable {
  /** All boards are on one air, in the tests' own process. */
  private static final Transport RADIO = new VirtualTransport(null);

  private final Cable cable;
  private final HciPort controller;
  private final HciPort fromHost;
  private volatile UnaryOperator<String> line = UnaryOperator.identity();

  /**
   * Powers the board up.
   *
   * @param controller its label and options, as after {@code virtual:}
   */
  public Board(Cable cable, String controller, SimulatedChip chip) throws IOException {
    this.cable = cable;
    HciPort behind = RADIO.open("virtual:" + controller, receiver(this::write, () -> {}));
    this.controller = behind;
    fromHost =
        H4Port.toHost(
            "the host",
            cable.far(),
            receiver(
                packet -> chip.take(packet, cable::baud, behind::send, this::write),
                behind::close));
  }

  public String transport() {
    return cable.transport();
  }

  /** From now on, the host gets what this makes of each frame, both in hex. */
  public void distort(UnaryOperator<String> frames) {
    line = frames;
  }

  /** Pulls the cable out. */
  @Override
  public void close() {
    cable.close();
    fromHost.close();
    controller.close();
  }

  private synchronized void write(HciPacket packet) {
    String frame = "0" + packet.type().indicator() + Hex.of(packet.bytes());
    try {
      cable.far().write(ByteBuffer.wrap(Hex.bytes(line.apply(frame))));
    } catch (IOException unplugged) {
      controller.close();
    }
  }

  private static HciPort.Receiver receiver(Consumer<HciPacket> packets, Runnable lost) {
    return new HciPort.Receiver() {
      @Override
      public void received(HciPacket packet) {
        packets.accept(packet);
      }

      @Override
      public void lost(IOException cause) {
        lost.run();
      }
    };
  }
}

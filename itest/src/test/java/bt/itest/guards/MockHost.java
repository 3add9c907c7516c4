package bt.itest.guards;

import static bt.itest.guards.Spelling.le16;
import static bt.itest.guards.Spelling.sizeOf;
import static bt.itest.guards.Spelling.u8;
import static org.assertj.core.api.Assertions.assertThat;

import bt.api.io.ByteReader;
import bt.hci.transport.HciPacket;
import bt.hci.transport.HciPort;
import bt.hci.transport.Transport;
import bt.testkit.Hex;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/**
 * Raw HCI to one virtual controller (Core 5.4, Vol 4, Part E). It has no thread: what arrives is
 * handled while the test waits in {@link #until}.
 */
final class MockHost implements HciPort.Receiver {
  private static final Duration PATIENCE = Duration.ofSeconds(30);
  private static final int COMMAND_COMPLETE = 0x0E;
  private static final int COMMAND_STATUS = 0x0F;

  private final BlockingQueue<HciPacket> arrived = new LinkedBlockingQueue<>();
  private final Map<Integer, Consumer<ByteReader>> handlers = new HashMap<>();

  /** The first is with the controller. */
  private final Queue<HciPacket> commands = new ArrayDeque<>();

  private final HciPort port;
  private Consumer<ByteReader> dataHandler = packet -> {};
  private ByteReader lastReply;
  private volatile IOException loss;

  MockHost(Transport radio, String label) {
    try {
      port = radio.open("virtual:" + label, this);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    on(COMMAND_COMPLETE, in -> replied(Arrays.copyOfRange(in.rest(), 3, 16)));
    on(COMMAND_STATUS, in -> replied(in.bytes(1)));
  }

  void on(int event, Consumer<ByteReader> handler) {
    handlers.put(event, handler);
  }

  void onData(Consumer<ByteReader> handler) {
    dataHandler = handler;
  }

  /** Sends a command that must succeed, and gives what follows the status. */
  ByteReader command(int opcode, String parameters) {
    post(opcode, parameters);
    until("the controller replies", commands::isEmpty);
    assertThat(lastReply.u8()).as("the status of command 0x%04X", opcode).isZero();
    return lastReply;
  }

  /** Sends a command without waiting, as a handler must. */
  void post(int opcode, String parameters) {
    byte[] command = Hex.bytes(le16(opcode) + u8(sizeOf(parameters)) + parameters);
    commands.add(new HciPacket(HciPacket.Type.COMMAND, command));
    if (commands.size() == 1) {
      port.send(commands.element());
    }
  }

  void sendData(byte[] packet) {
    port.send(new HciPacket(HciPacket.Type.ACL, packet));
  }

  void until(String expectation, BooleanSupplier condition) {
    long end = System.nanoTime() + PATIENCE.toNanos();
    while (!condition.getAsBoolean()) {
      if (loss != null || System.nanoTime() - end > 0) {
        throw new AssertionError("waited in vain until " + expectation, loss);
      }
      next().ifPresent(this::handle);
    }
  }

  void close() {
    port.close();
  }

  @Override
  public void received(HciPacket packet) {
    arrived.add(packet);
  }

  @Override
  public void lost(IOException cause) {
    loss = cause;
  }

  /** Gives up soon, as a condition may also come true on another thread. */
  private Optional<HciPacket> next() {
    try {
      return Optional.ofNullable(arrived.poll(2, TimeUnit.MILLISECONDS));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new AssertionError(e);
    }
  }

  private void handle(HciPacket packet) {
    ByteReader in = ByteReader.littleEndian(packet.bytes());
    if (packet.type() == HciPacket.Type.ACL) {
      dataHandler.accept(in);
    } else {
      handlers.getOrDefault(in.u8(), unheeded -> {}).accept(in.slice(in.u8()));
    }
  }

  private void replied(byte[] reply) {
    lastReply = ByteReader.littleEndian(reply);
    commands.remove();
    if (!commands.isEmpty()) {
      port.send(commands.element());
    }
  }
}

package bt.itest.benchmark;

import static java.nio.charset.StandardCharsets.UTF_8;

import bt.testkit.Hex;
import java.io.IOException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.concurrent.CompletableFuture;

/**
 * Passes a controller of the radio on to a host, and adds the reports of advertisers to its events.
 */
final class Crowd implements AutoCloseable {
  private static final String SCAN_ENABLED = "040e0401422000";
  private static final int LEGACY_ADV_IND = 0x13;
  private static final int LEGACY_SCAN_RSP = 0x1B;
  private static final int NAME = 0x09;
  private static final int MANUFACTURER_DATA = 0xFF;

  private final int advertisers;
  private final SocketChannel controller;
  private final ServerSocketChannel server = ServerSocketChannel.open(StandardProtocolFamily.UNIX);
  private final CompletableFuture<SocketChannel> host = new CompletableFuture<>();
  private volatile boolean scanned;
  private int reports;

  Crowd(int advertisers, Path radio, Path socket) throws IOException {
    this.advertisers = advertisers;
    controller = SocketChannel.open(UnixDomainSocketAddress.of(radio));
    server.bind(UnixDomainSocketAddress.of(socket));
    new Thread(this::passCommands, "crowd-commands").start();
    host.thenAccept(channel -> new Thread(() -> passEvents(channel), "crowd-events").start())
        .exceptionally(closed -> null);
  }

  boolean isScanned() {
    return scanned;
  }

  /**
   * Each advertiser in turn gives an advertisement and then a scan response, in events of their
   * own.
   */
  void report(int count) throws IOException {
    ByteBuffer events = ByteBuffer.allocate(count * 64).order(ByteOrder.LITTLE_ENDIAN);
    for (int i = 0; i < count; i++, reports++) {
      int number = reports / 2 % advertisers;
      boolean response = reports % 2 == 1;
      byte[] field =
          (response ? "..reading %08d" : "Tag %05d")
              .formatted(response ? reports : number)
              .getBytes(UTF_8);
      // An LE Extended Advertising Report (Core 5.4, Vol 4, Part E, 7.7.65.13), from a static
      // address.
      events.put(Hex.bytes("043e")).put((byte) (28 + field.length)).put(Hex.bytes("0d01"));
      events.putShort((short) (response ? LEGACY_SCAN_RSP : LEGACY_ADV_IND));
      events.put((byte) 1).putInt(number).put(Hex.bytes("5ac6"));
      events.put(Hex.bytes("0100ff7fc4")).put(new byte[9]).put((byte) (2 + field.length));
      events
          .put((byte) (1 + field.length))
          .put((byte) (response ? MANUFACTURER_DATA : NAME))
          .put(field);
    }
    toHost(events.flip());
  }

  @Override
  public void close() throws IOException {
    server.close();
    controller.close();
  }

  private void passCommands() {
    try (SocketChannel channel = server.accept()) {
      host.complete(channel);
      ByteBuffer bytes = ByteBuffer.allocate(1024);
      while (channel.read(bytes.clear()) > 0) {
        controller.write(bytes.flip());
      }
    } catch (IOException closed) {
      host.completeExceptionally(closed);
    }
  }

  /** The radio writes whole events, and few, so reports never land inside one. */
  private void passEvents(SocketChannel channel) {
    try (channel) {
      ByteBuffer bytes = ByteBuffer.allocate(65_536);
      while (controller.read(bytes.clear()) > 0) {
        String events = HexFormat.of().formatHex(bytes.array(), 0, bytes.position());
        toHost(bytes.flip());
        scanned = events.contains(SCAN_ENABLED) || scanned;
      }
    } catch (IOException closed) {
      scanned = false;
    }
  }

  private synchronized void toHost(ByteBuffer bytes) throws IOException {
    host.join().write(bytes);
  }
}

package bt.core.l2cap;

import bt.api.Alarm;
import bt.api.Bearer;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.Registration;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.io.MalformedPacketException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** One link's signalling channel (4): matches responses to requests, and rejects the unknown. */
final class Signaller implements L2capChannel.Listener {
  /** RTX and ERTX (6.2). */
  static final Duration RESPONSE_LIMIT = Duration.ofSeconds(30);

  static final Duration EXTENDED_LIMIT = Duration.ofMinutes(2);

  /** One for each channel and some for the link, and well below the 255 identifiers. */
  static final int PENDING_LIMIT = 2 * L2capLink.CHANNEL_LIMIT;

  private static final int MTU = 672;
  private static final int NOT_UNDERSTOOD = 0;
  private static final int MTU_EXCEEDED = 1;
  private static final int INVALID_CHANNEL = 2;

  /** A peer's request, to be answered now or later. */
  final class Request {
    private final int code;
    private final int id;

    private Request(int code, int id) {
      this.code = code;
      this.id = id;
    }

    void respond(ByteWriter data) {
      send(code + 1, id, data);
    }

    void rejectChannel(int localId, int remoteId) {
      send(
          Signal.COMMAND_REJECT,
          id,
          ByteWriter.littleEndian().u16(INVALID_CHANNEL).u16(localId).u16(remoteId));
    }
  }

  private final class Pending {
    final int code;
    final Predicate<ByteReader> response;
    final Consumer<BluetoothException> failed;
    final Alarm timer = new Alarm(channel.owner.controller.stack());
    boolean extended;

    Pending(int code, Predicate<ByteReader> response, Consumer<BluetoothException> failed) {
      this.code = code;
      this.response = response;
      this.failed = failed;
    }
  }

  private final L2capChannel channel;
  private final Map<Integer, BiConsumer<Request, ByteReader>> servers = new HashMap<>();
  private final Map<Integer, Pending> pending = new HashMap<>();
  private int lastId;
  private @Nullable BluetoothException ended;

  Signaller(L2capChannel channel) {
    this.channel = channel;
  }

  void serve(int code, BiConsumer<Request, ByteReader> server) {
    servers.put(code, server);
  }

  /**
   * Sends a request. Closing the result forgets it, and frees its identifier.
   *
   * @param response reads a response, and returns false if it says that another will follow
   */
  Registration request(
      int code,
      ByteWriter data,
      Predicate<ByteReader> response,
      Consumer<BluetoothException> failed) {
    if (ended != null || pending.size() >= PENDING_LIMIT) {
      failed.accept(
          ended != null
              ? ended
              : new BluetoothException(
                  Reason.BUSY, PENDING_LIMIT + " L2CAP requests await an answer"));
      return () -> {};
    }
    int id = nextId();
    Pending request = new Pending(code, response, failed);
    pending.put(id, request);
    await(id, request, RESPONSE_LIMIT);
    send(code, id, data);
    return () -> forget(id, request);
  }

  /** Sends a packet that has no response. */
  void indicate(int code, ByteWriter data) {
    send(code, nextId(), data);
  }

  @Override
  public void received(byte[] packet) {
    ByteReader in = ByteReader.littleEndian(packet);
    do {
      int code = in.u8();
      int id = in.u8();
      int length = in.u16();
      if (id == 0) {
        throw new MalformedPacketException("signal identifier 0");
      }
      if (packet.length > MTU && Signal.isResponse(code) && length < in.remaining()) {
        // The reject is for the first request in the packet (4.1).
        in.skip(length);
      } else if (packet.length > MTU) {
        reject(code, id, ByteWriter.littleEndian().u16(MTU_EXCEEDED).u16(MTU));
        return;
      } else if (length > in.remaining()) {
        reject(code, id, notUnderstood());
        return;
      } else {
        handle(code, id, in.slice(length));
      }
    } while (in.hasRemaining() && channel.link().bearer() == Bearer.CLASSIC);
  }

  @Override
  public void closed(BluetoothException cause) {
    ended = cause;
    List.copyOf(pending.keySet()).forEach(id -> fail(id, cause));
  }

  private void handle(int code, int id, ByteReader in) {
    BiConsumer<Request, ByteReader> server = servers.get(code);
    try {
      if (Signal.isResponse(code)) {
        answered(code, id, in);
      } else if (server != null) {
        server.accept(new Request(code, id), in);
      } else {
        reject(code, id, notUnderstood());
      }
    } catch (MalformedPacketException e) {
      reject(code, id, notUnderstood());
    }
  }

  private void answered(int code, int id, ByteReader in) {
    Pending request = pending.get(id);
    if (request == null || (code != Signal.COMMAND_REJECT && code != request.code + 1)) {
      channel.owner.count("l2cap.stray-response");
    } else if (code == Signal.COMMAND_REJECT) {
      fail(id, new BluetoothException(Reason.REFUSED, "the device rejected an L2CAP request"));
    } else if (request.response.test(in)) {
      forget(id, request);
    } else if (!request.extended) {
      // Only once, or a peer could keep the request open for ever.
      request.extended = true;
      await(id, request, EXTENDED_LIMIT);
    }
  }

  private void await(int id, Pending request, Duration limit) {
    request.timer.set(
        limit,
        () ->
            fail(
                id,
                new BluetoothException(
                    Reason.TIMEOUT,
                    "the device did not answer an L2CAP request within "
                        + limit.toSeconds()
                        + " s")));
  }

  private void fail(int id, BluetoothException cause) {
    Pending request = pending.remove(id);
    if (request != null) {
      request.timer.cancel();
      request.failed.accept(cause);
    }
  }

  private void forget(int id, Pending request) {
    pending.remove(id, request);
    request.timer.cancel();
  }

  private void reject(int code, int id, ByteWriter reason) {
    channel.owner.count("l2cap.bad-signal");
    // Rejecting a response could go back and forth for ever.
    if (!Signal.isResponse(code)) {
      send(Signal.COMMAND_REJECT, id, reason);
    }
  }

  private static ByteWriter notUnderstood() {
    return ByteWriter.littleEndian().u16(NOT_UNDERSTOOD);
  }

  private int nextId() {
    do {
      lastId = lastId % 0xFF + 1;
    } while (pending.containsKey(lastId));
    return lastId;
  }

  private void send(int code, int id, ByteWriter data) {
    channel.send(
        ByteWriter.littleEndian().u8(code).u8(id).u16(data.size()).bytes(data.toArray()).toArray());
  }
}

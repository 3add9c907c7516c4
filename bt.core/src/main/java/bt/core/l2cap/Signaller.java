package bt.core.l2cap;

import bt.api.Bearer;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.io.MalformedPacketException;
import bt.core.runtime.Timer;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Predicate;

/** One link's signalling channel (4): matches responses to requests, and rejects the unknown. */
final class Signaller implements L2capChannel.Listener {
  /** RTX and ERTX (6.2). */
  static final Duration RESPONSE_LIMIT = Duration.ofSeconds(30);

  static final Duration EXTENDED_LIMIT = Duration.ofMinutes(2);

  private static final int MTU = 672;
  private static final int NOT_UNDERSTOOD = 0;
  private static final int MTU_EXCEEDED = 1;
  private static final int INVALID_CHANNEL = 2;

  /** Serves one kind of request. */
  interface Server {
    void serve(Request request, ByteReader in);
  }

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

  private record Pending(
      int code,
      Predicate<ByteReader> response,
      Consumer<BluetoothException> failed,
      Timer timer,
      boolean extended) {}

  private final L2capChannel channel;
  private final Map<Integer, Server> servers = new HashMap<>();
  private final Map<Integer, Pending> pending = new HashMap<>();
  private int lastId;

  Signaller(L2capChannel channel) {
    this.channel = channel;
  }

  void serve(int code, Server server) {
    servers.put(code, server);
  }

  /**
   * Sends a request. A link has too few channels for the 255 identifiers to run out.
   *
   * @param response reads a response, and returns false if it says that another will follow
   */
  void request(
      int code,
      ByteWriter data,
      Predicate<ByteReader> response,
      Consumer<BluetoothException> failed) {
    int id = nextId();
    Pending request =
        new Pending(code, response, failed, new Timer(channel.owner.controller.stack()), false);
    pending.put(id, request);
    await(id, request, RESPONSE_LIMIT);
    send(code, id, data);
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
      if (packet.length > MTU || length > in.remaining()) {
        reject(
            code,
            id,
            packet.length > MTU
                ? ByteWriter.littleEndian().u16(MTU_EXCEEDED).u16(MTU)
                : notUnderstood());
        return;
      }
      handle(code, id, in.slice(length));
    } while (in.hasRemaining() && channel.link().bearer() == Bearer.CLASSIC);
  }

  @Override
  public void closed(BluetoothException cause) {
    List.copyOf(pending.keySet()).forEach(id -> fail(id, cause));
  }

  private void handle(int code, int id, ByteReader in) {
    Server server = servers.get(code);
    try {
      if (Signal.isResponse(code)) {
        answered(code, id, in);
      } else if (server != null) {
        server.serve(new Request(code, id), in);
      } else {
        reject(code, id, notUnderstood());
      }
    } catch (MalformedPacketException e) {
      reject(code, id, notUnderstood());
    }
  }

  private void answered(int code, int id, ByteReader in) {
    Pending request = pending.get(id);
    if (request == null || (code != Signal.COMMAND_REJECT && code != request.code() + 1)) {
      channel.owner.count("l2cap.stray-response");
    } else if (code == Signal.COMMAND_REJECT) {
      fail(id, new BluetoothException(Reason.REFUSED, "the device rejected an L2CAP request"));
    } else if (request.response().test(in)) {
      pending.remove(id);
      request.timer().cancel();
    } else if (!request.extended()) {
      // Only once, or a peer could keep the request open for ever.
      pending.replace(
          id,
          new Pending(request.code(), request.response(), request.failed(), request.timer(), true));
      await(id, request, EXTENDED_LIMIT);
    }
  }

  private void await(int id, Pending request, Duration limit) {
    request
        .timer()
        .arm(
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
      request.timer().cancel();
      request.failed().accept(cause);
    }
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
    } while (pending.containsKey(lastId) && pending.size() < 0xFF);
    return lastId;
  }

  private void send(int code, int id, ByteWriter data) {
    channel.send(
        ByteWriter.littleEndian().u8(code).u8(id).u16(data.size()).bytes(data.toArray()).toArray());
  }
}

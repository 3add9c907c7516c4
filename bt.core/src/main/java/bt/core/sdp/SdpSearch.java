package bt.core.sdp;

import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.io.MalformedPacketException;
import bt.api.sdp.DataElement;
import bt.api.sdp.ServiceRecord;
import bt.core.l2cap.L2capChannel;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** One Service Search Attribute transaction with a device, through all its continuations (4.7). */
final class SdpSearch implements L2capChannel.Listener {
  static final int SIZE_LIMIT = 1 << 16;
  private static final int ALL_ATTRIBUTES = 0x0000_FFFF;
  private static final int STATE_LIMIT = 16;

  final CompletableFuture<List<ServiceRecord>> result = new CompletableFuture<>();
  private final UUID uuid;
  private final Consumer<byte[]> wire;
  private final ByteWriter answer = ByteWriter.bigEndian();
  private int transaction;

  SdpSearch(UUID uuid, Consumer<byte[]> wire) {
    this.uuid = uuid;
    this.wire = wire;
  }

  void start() {
    ask(new byte[0]);
  }

  @Override
  public void received(byte[] packet) {
    try {
      ByteReader in = ByteReader.bigEndian(packet);
      int id = in.u8();
      if (in.u16() == transaction && !result.isDone()) {
        answered(id, in.slice(in.u16()));
      }
    } catch (MalformedPacketException e) {
      result.completeExceptionally(
          new BluetoothException(Reason.FAILED, "its SDP answer is malformed: " + e.getMessage()));
    }
  }

  @Override
  public void closed(BluetoothException cause) {
    result.completeExceptionally(cause);
  }

  private void ask(byte[] state) {
    transaction = (transaction + 1) & 0xFFFF;
    ByteWriter out = ByteWriter.bigEndian();
    DataElements.write(out, DataElement.sequence(new DataElement.Uuid(uuid))).u16(0xFFFF);
    DataElements.write(out, DataElement.sequence(DataElement.u32(ALL_ATTRIBUTES)))
        .u8(state.length)
        .bytes(state);
    wire.accept(new SdpPdu(SdpPdu.SERVICE_SEARCH_ATTRIBUTE, transaction, out.toArray()).encode());
  }

  private void answered(int id, ByteReader in) {
    if (id == SdpPdu.ERROR) {
      result.completeExceptionally(
          new BluetoothException(
              Reason.REFUSED, "its SDP server said: " + SdpPdu.ErrorCode.describe(in.u16())));
      return;
    }
    byte[] part = in.bytes(in.u16());
    byte[] state = in.bytes(in.u8());
    answer.bytes(part);
    if (id != SdpPdu.SERVICE_SEARCH_ATTRIBUTE + 1 || state.length > STATE_LIMIT) {
      throw new MalformedPacketException("not a response to the request");
    } else if (answer.size() > SIZE_LIMIT || (state.length > 0 && part.length == 0)) {
      throw new MalformedPacketException("it does not end within 64 KiB");
    } else if (state.length > 0) {
      ask(state);
    } else if (answer.size() == 0) {
      // Some devices say "no records" with no sequence at all.
      result.complete(List.of());
    } else {
      result.complete(
          DataElements.read(ByteReader.bigEndian(answer.toArray())).items().stream()
              .map(SdpSearch::toRecord)
              .toList());
    }
  }

  private static ServiceRecord toRecord(DataElement list) {
    Map<Integer, DataElement> attributes = new HashMap<>();
    for (Iterator<DataElement> items = list.items().iterator(); items.hasNext(); ) {
      if (!(items.next() instanceof DataElement.Unsigned id)
          || id.value() >>> Short.SIZE != 0
          || !items.hasNext()) {
        throw new MalformedPacketException("an attribute without its id or its value");
      }
      attributes.put((int) id.value(), items.next());
    }
    return new ServiceRecord(attributes);
  }
}

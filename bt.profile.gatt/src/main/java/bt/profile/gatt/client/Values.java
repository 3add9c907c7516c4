package bt.profile.gatt.client;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.gatt.Attribute;
import bt.api.gatt.GattClient;
import bt.api.gatt.RemoteAttribute;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.io.MalformedPacketException;
import bt.profile.gatt.att.AttError;
import bt.profile.gatt.att.Opcode;
import bt.profile.gatt.work.Steps;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** The procedures that read and write values (Core 5.4, Vol 3, Part G, 4.8 and 4.9). */
final class Values {
  private static final int CANCEL = 0x00;
  private static final int COMMIT = 0x01;

  private final Requester link;
  private boolean lacksReadMultiple;

  Values(Requester link) {
    this.link = link;
  }

  CompletableFuture<byte[]> read(RemoteAttribute attribute) {
    ByteWriter value = ByteWriter.littleEndian();
    return Steps.repeat(() -> readPart(attribute.handle(), value))
        .thenApply(unused -> value.toArray());
  }

  /** Whatever the one response does not hold whole is read singly. */
  CompletableFuture<List<byte[]>> readMultiple(List<RemoteAttribute> attributes) {
    List<byte[]> values = new ArrayList<>();
    return readTogether(attributes.subList(0, Math.min(attributes.size(), mostHandles())), values)
        .thenCompose(
            unused ->
                Steps.each(
                    attributes.subList(values.size(), attributes.size()),
                    attribute -> read(attribute).thenAccept(values::add)))
        .thenApply(unused -> List.copyOf(values));
  }

  CompletableFuture<byte[]> readJoined(List<RemoteAttribute> attributes) {
    if (attributes.size() > mostHandles()) {
      throw invalid("one request holds " + mostHandles() + " handles at this MTU");
    }
    return attributes.size() == 1
        ? read(attributes.get(0))
        : link.ask(withHandles(Opcode.READ_MULTIPLE, attributes)).thenApply(ByteReader::rest);
  }

  CompletableFuture<Void> write(RemoteAttribute attribute, byte[] value) {
    return value.length > mtu() - 3
        ? writeReliably(List.of(new GattClient.Write(attribute, value)))
        : link.ask(writeRequest(attribute.handle(), value)).thenRun(() -> {});
  }

  CompletableFuture<Void> writeWithoutResponse(RemoteAttribute attribute, byte[] value) {
    if (value.length > mtu() - 3) {
      throw invalid(
          "a write without response holds %d bytes at this MTU, not %d"
              .formatted(mtu() - 3, value.length));
    }
    return link.command(Opcode.pdu(Opcode.WRITE_COMMAND).u16(attribute.handle()).bytes(value));
  }

  CompletableFuture<Void> writeReliably(List<GattClient.Write> writes) {
    return Steps.each(writes, this::prepare)
        .exceptionallyCompose(
            failure -> cancelPrepared().thenCompose(unused -> failedFuture(failure)))
        // Any answer empties the peer's queue, so asking again would write nothing and succeed.
        .thenCompose(unused -> link.askOnce(Opcode.pdu(Opcode.EXECUTE_WRITE).u8(COMMIT)))
        .thenRun(() -> {});
  }

  /** Never fails. */
  CompletableFuture<Void> cancelPrepared() {
    return link.askOnce(Opcode.pdu(Opcode.EXECUTE_WRITE).u8(CANCEL))
        .handle((response, failure) -> null);
  }

  static ByteWriter writeRequest(int handle, byte[] value) {
    return Opcode.pdu(Opcode.WRITE).u16(handle).bytes(value);
  }

  static byte[] configuration(int bits) {
    return ByteWriter.littleEndian().u16(bits).toArray();
  }

  /** Gives whether there may be more. */
  private CompletableFuture<Boolean> readPart(int handle, ByteWriter value) {
    int offset = value.size();
    ByteWriter request =
        offset == 0
            ? Opcode.pdu(Opcode.READ).u16(handle)
            : Opcode.pdu(Opcode.READ_BLOB).u16(handle).u16(offset);
    return link.ask(request)
        .thenApply(
            in -> {
              boolean filled = in.remaining() >= mtu() - 1;
              if (value.bytes(in.rest()).size() > Attribute.VALUE_LIMIT) {
                throw new MalformedPacketException("a value of more than 512 bytes");
              }
              return filled && value.size() < Attribute.VALUE_LIMIT;
            })
        .exceptionallyCompose(
            failure ->
                offset > 0
                        && (AttError.ATTRIBUTE_NOT_LONG.caused(failure)
                            || AttError.INVALID_OFFSET.caused(failure)
                            || AttError.REQUEST_NOT_SUPPORTED.caused(failure))
                    ? completedFuture(false)
                    : failedFuture(failure));
  }

  private CompletableFuture<Void> readTogether(List<RemoteAttribute> some, List<byte[]> values) {
    if (some.size() < 2 || lacksReadMultiple) {
      return completedFuture(null);
    }
    return link.ask(withHandles(Opcode.READ_MULTIPLE_VARIABLE, some))
        .thenAccept(
            in -> {
              while (values.size() < some.size() && in.remaining() >= 2) {
                int length = in.u16();
                if (length > in.remaining()) {
                  break;
                }
                values.add(in.bytes(length));
              }
            })
        .exceptionallyCompose(
            failure -> {
              lacksReadMultiple = AttError.REQUEST_NOT_SUPPORTED.caused(failure);
              return lacksReadMultiple ? completedFuture(null) : failedFuture(failure);
            });
  }

  private CompletableFuture<Void> prepare(GattClient.Write write) {
    byte[] value = write.value();
    int step = mtu() - 5;
    List<byte[]> parts = new ArrayList<>();
    for (int offset = 0; offset < Math.max(1, value.length); offset += step) {
      ByteWriter part = ByteWriter.littleEndian().u16(write.attribute().handle()).u16(offset);
      parts.add(part.bytes(value, offset, Math.min(step, value.length - offset)).toArray());
    }
    return Steps.each(
        parts,
        part ->
            link.ask(Opcode.pdu(Opcode.PREPARE_WRITE).bytes(part))
                .thenAccept(
                    echo -> {
                      if (!Arrays.equals(echo.rest(), part)) {
                        throw new BluetoothException(
                            Reason.FAILED, "the device echoed other bytes, so nothing was written");
                      }
                    }));
  }

  private int mtu() {
    return link.bearer.mtu();
  }

  private int mostHandles() {
    return (mtu() - 1) / 2;
  }

  private static ByteWriter withHandles(int opcode, List<RemoteAttribute> attributes) {
    ByteWriter request = Opcode.pdu(opcode);
    attributes.forEach(attribute -> request.u16(attribute.handle()));
    return request;
  }

  private static BluetoothException invalid(String message) {
    return new BluetoothException(Reason.INVALID, message);
  }
}

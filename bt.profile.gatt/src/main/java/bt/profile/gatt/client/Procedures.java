package bt.profile.gatt.client;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.gatt.Attribute;
import bt.api.gatt.GattClient;
import bt.api.gatt.Property;
import bt.api.gatt.RemoteAttribute;
import bt.api.gatt.RemoteCharacteristic;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.io.MalformedPacketException;
import bt.profile.gatt.att.AttError;
import bt.profile.gatt.att.Opcode;
import bt.profile.gatt.att.Types;
import bt.profile.gatt.client.Subscription.Target;
import bt.profile.gatt.common.Futures;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;

/** The procedures that read, write and subscribe (Core 5.4, Vol 3, Part G, 4.8 to 4.11). */
final class Procedures {
  private static final Predicate<Throwable> ENDS_LONG_READ =
      AttError.anyOf(
          AttError.ATTRIBUTE_NOT_LONG, AttError.INVALID_OFFSET, AttError.REQUEST_NOT_SUPPORTED);

  /** What is done with a bearer to itself, once it is prepared. */
  interface Work<T> {
    CompletableFuture<T> on(Procedures procedures);
  }

  private final Requester link;
  private final RemoteDatabase database;
  private boolean lacksReadMultiple;

  Procedures(Requester link, RemoteDatabase database) {
    this.link = link;
    this.database = database;
  }

  RemoteDatabase database() {
    return database;
  }

  int mtu() {
    return link.mtu();
  }

  CompletableFuture<byte[]> read(UUID characteristic) {
    return database
        .find(Optional.empty(), characteristic)
        .thenCompose(found -> read(found.value()));
  }

  CompletableFuture<byte[]> read(RemoteAttribute attribute) {
    ByteWriter value = ByteWriter.littleEndian();
    return Futures.repeat(() -> readPart(attribute.handle(), value))
        .thenApply(unused -> value.toArray());
  }

  /** Whatever the one response does not hold whole is read singly. */
  CompletableFuture<List<byte[]>> readMultiple(List<RemoteAttribute> attributes) {
    List<byte[]> values = new ArrayList<>();
    return readTogether(attributes.subList(0, Math.min(attributes.size(), mostHandles())), values)
        .thenCompose(
            unused ->
                Futures.each(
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

  /** With a response, unless the characteristic takes only commands. */
  CompletableFuture<Void> write(UUID characteristic, byte[] value) {
    return database
        .find(Optional.empty(), characteristic)
        .thenCompose(
            found ->
                found.properties().contains(Property.WRITE_WITHOUT_RESPONSE)
                        && !found.properties().contains(Property.WRITE)
                    ? writeWithoutResponse(found.value(), value)
                    : write(found.value(), value));
  }

  CompletableFuture<Void> write(RemoteAttribute attribute, byte[] value) {
    return value.length > mtu() - 3
        ? writeReliably(List.of(new GattClient.Write(attribute, value)))
        : link.ask(Opcode.pdu(Opcode.WRITE).u16(attribute.handle()).bytes(value)).thenRun(() -> {});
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
    return Futures.each(writes, this::prepare)
        .exceptionallyCompose(
            failure -> cancelPrepared().thenCompose(unused -> failedFuture(failure)))
        // Any answer empties the peer's queue, so asking again would write nothing and succeed.
        .thenCompose(unused -> link.askOnce(Opcode.pdu(Opcode.EXECUTE_WRITE).u8(Opcode.COMMIT)))
        .thenRun(() -> {});
  }

  /** Never fails. */
  CompletableFuture<Void> cancelPrepared() {
    return link.askOnce(Opcode.pdu(Opcode.EXECUTE_WRITE).u8(Opcode.CANCEL))
        .handle((response, failure) -> null);
  }

  /** Gives the handle of the values. */
  CompletableFuture<Integer> subscribe(Target target) {
    return database.undisturbed(
        () ->
            link.secure(target.security())
                .thenCompose(unused -> database.find(target.service(), target.characteristic()))
                .thenCompose(found -> configure(found, preferred(found))));
  }

  /** Does nothing if the handle has come to mean something else. */
  CompletableFuture<Integer> unsubscribe(Target target, int handle) {
    return database
        .find(target.service(), target.characteristic())
        .thenCompose(
            found ->
                found.value().handle() == handle ? configure(found, 0) : completedFuture(handle));
  }

  private static int preferred(RemoteCharacteristic characteristic) {
    boolean notifies = characteristic.properties().contains(Property.NOTIFY);
    if (!notifies && !characteristic.properties().contains(Property.INDICATE)) {
      throw new BluetoothException(Reason.UNSUPPORTED, "it neither notifies nor indicates");
    }
    return notifies ? Types.NOTIFY : Types.INDICATE;
  }

  /** Some cheap devices have no such descriptor, and notify unasked. */
  private CompletableFuture<Integer> configure(RemoteCharacteristic characteristic, int bits) {
    return RemoteDatabase.configurationOf(characteristic)
        .map(descriptor -> write(descriptor, Types.configuration(bits)))
        .orElseGet(() -> completedFuture(null))
        .thenApply(unused -> characteristic.value().handle());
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
        .exceptionallyCompose(Futures.recover(ENDS_LONG_READ.and(failure -> offset > 0), false));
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
    return Futures.each(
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

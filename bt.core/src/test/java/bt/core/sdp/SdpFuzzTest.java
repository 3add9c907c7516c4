package bt.core.sdp;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertTrue;

import bt.api.BluetoothException;
import bt.api.Uuids;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.io.MalformedPacketException;
import bt.api.sdp.DataElement;
import bt.api.sdp.ServiceRecord;
import bt.core.runtime.Counters;
import bt.fuzz.FuzzTarget;
import bt.fuzz.Packets;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.UUID;

/**
 * A server and a client's search. Each packet's first byte is a {@link Step}, and its second adds
 * to the least MTU.
 */
class SdpFuzzTest extends FuzzTarget {
  private static final UUID L2CAP = Uuids.of(0x0100);
  private static final int LEAST_MTU = 48;
  private static final int STATE_SIZE = 8;
  private static final ServiceRecord SINK =
      ServiceRecord.of("A sink with a name that takes more than one answer", Uuids.of(0x110B))
          .withL2cap(0x19, DataElement.sequence(DataElement.uuid(0x19), DataElement.u16(0x0103)))
          .withProfile(Uuids.of(0x110D), 0x0103);

  private enum Step {
    REQUEST,
    /** An id and parameters up to the continuation state, asked again until the answer is whole. */
    TRANSACTION,
    RESPONSE,
    /** The lists of attributes, in a well-formed response. */
    RECORDS,
    /** One element, which is also served from now on. */
    ELEMENT
  }

  @Override
  protected List<byte[]> seeds() {
    return List.of(
        Packets.hex(
            "0000 02 0001 0008 3503 19110b 0005 00",
            "0000 04 0002 000c 00010000 00ff 3503 090001 00",
            "0000 06 0003 0015 3503 190100 00ff 3503 090004 08 0000000000000010"),
        Packets.hex(
            "0100 06 3503 190100 ffff 3505 0a0000ffff",
            "0100 04 00010000 0007 3506 090000 090100",
            "0100 02 3511 1c0000010000001000800000805f9b34fb 00ff"),
        Packets.hex(
            "0200 07 0001 0009 0004 350a 3508 02 abcd",
            "0200 07 0002 000b 0008 090001 3503 19110b 00"),
        Packets.hex("0200 01 0001 0002 0003"),
        Packets.hex("0300 3517 3515 090004 3510 3506 190100 090019 3506 190019 090103"),
        Packets.hex(
            "0400 360014 00 0880 11fffe 2801 250200ff 450161 3d03 191101",
            "0400 3700000011 0c000102030405060708090a0b0c0d0e0f",
            "0110 06 3503 190100 ffff 3505 0a0000ffff"));
  }

  @Override
  protected void feed(byte[] input) {
    SdpDatabase database = new SdpDatabase(() -> {});
    database.add(SINK);
    SdpServer server = new SdpServer(database, new Counters());
    List<byte[]> asked = new ArrayList<>();
    SdpSearch search = new SdpSearch(L2CAP, asked::add);
    search.start();
    for (byte[] packet : Packets.split(input)) {
      ByteReader in = ByteReader.bigEndian(packet);
      if (in.remaining() < 3) {
        continue;
      }
      Step step = Step.values()[in.u8() % Step.values().length];
      int mtu = LEAST_MTU + in.u8();
      switch (step) {
        case REQUEST -> {
          if (in.remaining() >= 3) {
            ask(server, in.rest(), mtu);
          }
        }
        case TRANSACTION -> transact(server, in.u8(), in.rest(), mtu);
        case RESPONSE -> search.received(in.rest());
        case RECORDS -> {
          ByteWriter lists = ByteWriter.bigEndian().u16(in.remaining()).bytes(in.rest()).u8(0);
          search.received(
              new SdpPdu(SdpPdu.SERVICE_SEARCH_ATTRIBUTE + 1, asked.size(), lists.toArray())
                  .encode());
        }
        case ELEMENT -> read(in).ifPresent(element -> database.add(SINK.with(0x0200, element)));
      }
    }
    assertTrue(asked.stream().allMatch(request -> request.length <= SdpPdu.MTU));
    if (search.result.isCompletedExceptionally()) {
      assertInstanceOf(BluetoothException.class, search.result.handle((value, e) -> e).join());
    } else {
      search.result.getNow(List.of()).forEach(SdpFuzzTest::use);
    }
  }

  private static void use(ServiceRecord record) {
    record.serviceClasses().forEach(record::profileVersion);
    record.protocolParameter(L2CAP);
    record.attributes().forEach((id, value) -> assertTrue(id >= 0 && id <= 0xFFFF));
  }

  private static Optional<DataElement> read(ByteReader in) {
    DataElement element;
    try {
      element = DataElements.read(in);
    } catch (MalformedPacketException refused) {
      return Optional.empty();
    }
    assertEquals(element, DataElements.read(ByteReader.bigEndian(DataElements.encode(element))));
    return Optional.of(element);
  }

  private static void transact(SdpServer server, int id, byte[] parameters, int mtu) {
    byte[] state = {};
    int total = 0;
    do {
      ByteWriter request = ByteWriter.bigEndian().bytes(parameters).u8(state.length).bytes(state);
      Optional<Part> part = ask(server, new SdpPdu(id, 1, request.toArray()).encode(), mtu);
      if (part.isEmpty()) {
        // A first state may have begun inside the parameters, and then the second is out of place.
        assertTrue(total == 0 || holdsAState(parameters), "its own state was refused");
        return;
      }
      state = part.get().state();
      total += part.get().size();
      assertTrue(state.length == 0 || (part.get().size() > 0 && total < 1 << 20), "no end");
    } while (state.length > 0);
  }

  private static boolean holdsAState(byte[] parameters) {
    return parameters.length >= STATE_SIZE
        && parameters[parameters.length - STATE_SIZE] == STATE_SIZE;
  }

  private record Part(int size, byte[] state) {}

  /** Checks the response's form. It is empty for an error. */
  private static Optional<Part> ask(SdpServer server, byte[] request, int mtu) {
    byte[] response = server.answer(request, mtu);
    assertTrue(response.length <= mtu, "over the MTU");
    ByteReader in = ByteReader.bigEndian(response);
    int id = in.u8();
    assertEquals(ByteReader.bigEndian(request).u24() & 0xFFFF, in.u16());
    assertEquals(response.length - SdpPdu.HEADER_SIZE, in.u16());
    if (id == SdpPdu.ERROR) {
      assertEquals(2, in.remaining());
      return Optional.empty();
    }
    assertEquals(request[0] + 1, id);
    int size = request[0] == SdpPdu.SERVICE_SEARCH ? 4 * (int) (in.u32() & 0xFFFF) : in.u16();
    in.skip(size);
    Part part = new Part(size, in.bytes(in.u8()));
    in.expectEnd();
    return Optional.of(part);
  }
}

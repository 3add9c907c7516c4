package bt.core.sdp;

import static org.assertj.core.api.Assertions.assertThat;

import bt.api.Uuids;
import bt.api.io.ByteReader;
import bt.api.sdp.DataElement;
import bt.api.sdp.ServiceRecord;
import bt.core.runtime.Counters;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.Random;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class RoundTripTest {
  private static final UUID SERVICE = Uuids.of(0x1101);

  private final Random random = new Random(5);

  @Test
  void elements() {
    for (int i = 0; i < 300; i++) {
      DataElement element = element(4);
      ByteReader in = ByteReader.bigEndian(DataElements.encode(element));
      assertThat(DataElements.read(in)).isEqualTo(element);
      assertThat(in.remaining()).isZero();
    }
  }

  @Test
  void recordsFromOurServerToOurClientAtAnyMtu() {
    for (int i = 0; i < 50; i++) {
      ServiceRecord record =
          ServiceRecord.of("Any", SERVICE).with(random.nextInt(0x0200, 0x10000), element(3));
      SdpDatabase database = new SdpDatabase(() -> {});
      database.add(record);
      SdpServer server = new SdpServer(database, new Counters());
      Queue<byte[]> requests = new ArrayDeque<>();
      SdpSearch search = new SdpSearch(SERVICE, requests::add);
      search.start();
      while (!requests.isEmpty()) {
        search.received(server.answer(requests.remove(), random.nextInt(48, 200)));
      }
      assertThat(search.result.getNow(List.of()))
          .containsExactly(record.with(ServiceRecord.HANDLE, DataElement.u32(0x10000)));
    }
  }

  private DataElement element(int depth) {
    int size = 1 << random.nextInt(4);
    int spare = Long.SIZE - 8 * size;
    return switch (random.nextInt(depth == 0 ? 9 : 14)) {
      case 0 -> new DataElement.Nil();
      case 1 -> new DataElement.Unsigned(size, random.nextLong() >>> spare);
      case 2 -> new DataElement.Signed(size, random.nextLong() >> spare);
      case 3 -> new DataElement.Wide(random.nextBoolean(), random.nextLong(), random.nextLong());
      case 4 -> DataElement.uuid(random.nextInt() >>> (random.nextBoolean() ? 16 : 0));
      case 5 -> new DataElement.Uuid(new UUID(random.nextLong(), random.nextLong()));
      case 6 -> new DataElement.Bool(random.nextBoolean());
      case 7 -> new DataElement.Url("é".repeat(random.nextInt(200)));
      case 8 -> {
        byte[] text = new byte[random.nextInt(300)];
        random.nextBytes(text);
        yield new DataElement.Octets(text);
      }
      case 9 -> new DataElement.Alternatives(items(depth));
      default -> new DataElement.Sequence(items(depth));
    };
  }

  private List<DataElement> items(int depth) {
    return Stream.generate(() -> element(depth - 1)).limit(random.nextInt(6)).toList();
  }
}

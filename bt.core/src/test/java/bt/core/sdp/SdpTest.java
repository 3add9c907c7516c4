package bt.core.sdp;

import static bt.core.bench.Bench.failureOf;
import static bt.core.bench.Bench.hex;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import bt.api.Uuids;
import bt.api.io.ByteReader;
import bt.api.io.MalformedPacketException;
import bt.api.sdp.DataElement;
import bt.api.sdp.ServiceRecord;
import bt.core.bench.Bench;
import bt.core.runtime.Counters;
import bt.testkit.Hex;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Map;
import java.util.Queue;
import java.util.Random;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SdpTest {
  private static final UUID AUDIO_SINK = Uuids.of(0x110B);

  private final SdpDatabase database = new SdpDatabase(() -> {});
  private final SdpServer server = new SdpServer(database, new Counters());

  @BeforeEach
  void addRecord() {
    database.add(
        ServiceRecord.of("Sink", AUDIO_SINK)
            .withL2cap(
                0x19, DataElement.sequence(DataElement.uuid(0x19), DataElement.u16(0x0103))));
  }

  @ParameterizedTest
  @CsvSource({
    "02 0001 0008 3503 19110b 0005 00, 03 0001 0009 0001 0001 00010000 00",
    "02 0001 000b 3506 19110b 19110a 0005 00, 03 0001 0005 0000 0000 00", // Every UUID must match.
    "02 0001 0016 3511 1c0000110b00001000800000805f9b34fb 0005 00, 03 0001 0009 0001 0001 00010000 00",
    "04 0002 000c 00010000 00ff 3503 090001 00, 05 0002 000d 000a 3508 090001 3503 19110b 00",
    "06 0003 000d 3503 190100 00ff 3503 090004 00, 07 0003 001c 0019 3517 3515 090004 3510 3506 190100 090019 3506 190019 090103 00",
    "06 0003 000d 3503 191234 00ff 3503 090004 00, 07 0003 0005 0002 3500 00",
    "04 0004 000c 00020000 00ff 3503 090001 00, 01 0004 0002 0002",
    "02 0005 0005 3500 0005 00, 01 0005 0002 0003",
    "02 0005 0008 3503 19110b 0000 00, 01 0005 0002 0003",
    "04 0005 000e 00010000 00ff 3505 0a00050001 00, 01 0005 0002 0003",
    "09 0005 0000, 01 0005 0002 0003",
    "02 0005 0008 3d03 19110b 0005 00, 01 0005 0002 0003", // Alternatives are no pattern.
    "02 0006 0040 3503 19110b 0005 00, 01 0006 0002 0004",
    "02 0007 000a 3503 19110b 0005 02 0000, 01 0007 0002 0005",
  })
  void answersAsTheSpecificationSays(String request, String response) {
    assertThat(Hex.of(server.answer(Hex.bytes(request), 672))).isEqualTo(hex(response));
  }

  @ParameterizedTest
  @ValueSource(ints = {48, 49, 100, 672})
  void aLongAnswerContinuesWithinTheMtu(int mtu) {
    String name = "长".repeat(400);
    database.add(ServiceRecord.of(name, AUDIO_SINK));
    Queue<byte[]> requests = new ArrayDeque<>();
    SdpSearch search = new SdpSearch(AUDIO_SINK, requests::add);
    search.start();
    while (!requests.isEmpty()) {
      byte[] response = server.answer(requests.remove(), mtu);
      assertThat(response.length).isLessThanOrEqualTo(mtu);
      search.received(response);
    }
    assertThat(search.result.join())
        .extracting(record -> record.get(ServiceRecord.NAME).orElseThrow().toString())
        .containsExactly("Sink", name);
    assertThat(search.result.join().get(0).protocolParameter(Uuids.of(0x19))).hasValue(0x0103);
  }

  @Test
  void aContinuationFromBeforeAChangeIsRefused() {
    Queue<byte[]> requests = new ArrayDeque<>();
    SdpSearch search = new SdpSearch(AUDIO_SINK, requests::add);
    search.start();
    search.received(server.answer(requests.remove(), 48));
    database.add(ServiceRecord.of("Other", AUDIO_SINK));
    search.received(server.answer(requests.remove(), 48));
    assertThat(failureOf(search.result))
        .hasMessage("its SDP server said: invalid continuation state");
  }

  @Test
  void anAnswerWithoutEndIsGivenUp() {
    AtomicInteger asked = new AtomicInteger();
    SdpSearch search = new SdpSearch(AUDIO_SINK, request -> asked.incrementAndGet());
    search.start();
    while (!search.result.isDone()) {
      search.received(
          Hex.bytes("07 %04x 0204 0200 %s 01 00".formatted(asked.get(), "00".repeat(512))));
    }
    assertThat(failureOf(search.result)).hasMessageContaining("64 KiB");
  }

  @Test
  void deepNestingIsRefused() {
    DataElement element = new DataElement.Nil();
    for (int depth = 0; depth < 40; depth++) {
      element = DataElement.sequence(element);
    }
    byte[] deep = DataElements.encode(element);
    assertThatThrownBy(() -> DataElements.read(ByteReader.bigEndian(deep)))
        .isInstanceOf(MalformedPacketException.class);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "00",
        "0880",
        "09fffe",
        "0a00010002",
        "0b0102030405060708",
        "10ff",
        "11fffe",
        "0c000102030405060708090a0b0c0d0e0f",
        "191101",
        "1c000102030405060708090a0b0c0d0e0f",
        "250200ff",
        "2801",
        "3d0408010802",
        "450161"
      })
  void everyKindOfElementSurvivesARoundTrip(String element) {
    assertThat(
            Hex.of(
                DataElements.encode(DataElements.read(ByteReader.bigEndian(Hex.bytes(element))))))
        .isEqualTo(element);
  }

  @Test
  void everyDamagedRequestGetsAnAnswer() {
    Random random = new Random(2);
    for (int i = 0; i < 5000; i++) {
      byte[] request = Hex.bytes("06 0003 000f 3503 190100 00ff 3505 0a0000ffff 00");
      request[3 + random.nextInt(request.length - 3)] = (byte) random.nextInt();
      assertThat(Hex.of(server.answer(request, 48))).matches("0[17]0003.*");
    }
  }

  @Test
  void aStrangersChannelDoesNotStayForEver(@TempDir Path home) {
    Bench bench = new Bench(home);
    bench.l2cap.listen(server.service(bench.controller.stack()));
    bench.acceptLink();
    bench.frame(1, "02 01 0400 0100 7000" + "04 02 0400 4000 0000" + "05 01 0600 4000 0000 0000");
    bench.frames(1);
    bench.advance(SdpServer.CHANNEL_LIMIT);
    assertThat(bench.frames(1)).containsExactly(hex("06 02 0400 7000 4000"));
  }

  @Test
  void aClientThatTakesNoAnswersGetsOnlyAFewQueued(@TempDir Path home) {
    Bench bench = new Bench(home);
    bench.l2cap.listen(server.service(bench.controller.stack()));
    bench.acceptLink();
    bench.chip.keepBuffers(true);
    bench.frame(1, "02 01 0400 0100 7000" + "04 02 0400 4000 0000" + "05 01 0600 4000 0000 0000");
    int freeBuffers = 8 - bench.frames(1).size();
    for (int i = 0; i < 100; i++) {
      bench.frame(0x40, "02 0001 0008 3503 19110b 0005 00");
    }
    bench.chip.keepBuffers(false);
    bench.event(0x13, "01" + Bench.HANDLE_HEX + "0800");
    assertThat(bench.frames(0x70))
        .hasSizeBetween(SdpServer.ANSWER_LIMIT, freeBuffers + SdpServer.ANSWER_LIMIT);
    bench.frame(0x40, "02 0001 0008 3503 19110b 0005 00");
    assertThat(bench.frames(0x70)).hasSize(1);
  }

  @Test
  void onlySoManyOfADevicesClassesAreKept(@TempDir Path home) {
    database.add(
        ServiceRecord.of("Many", IntStream.range(0, 150).mapToObj(Uuids::of).toArray(UUID[]::new))
            .withL2cap(3));
    Bench bench = new Bench(home);
    bench.acceptLink();
    var classes = new SdpClient(bench.controller, bench.l2cap).refreshUuids(Bench.PEER);
    bench.frame(
        1, "03 01 0800 7000 4000 0000 0000" + "04 02 0400 4000 0000" + "05 02 0600 4000 0000 0000");
    bench.frame(0x40, Hex.of(server.answer(Hex.bytes(bench.frames(0x70).get(0)), 672)));
    assertThat(classes.getNow(Set.of())).hasSize(SdpClient.CLASS_LIMIT).contains(AUDIO_SINK);
  }

  @Test
  void anAttributeIdOfMoreThan16BitsIsMalformed() {
    SdpSearch search = new SdpSearch(AUDIO_SINK, request -> {});
    search.start();
    search.received(Hex.bytes("07 0001 000d 000a 3508 3506 0affffffff 00 00"));
    assertThat(failureOf(search.result)).hasMessageContaining("without its id");
  }

  @Test
  void aProtocolIsFoundAmongAlternativeStacks() {
    DataElement stacks =
        DataElements.read(
            ByteReader.bigEndian(
                Hex.bytes("3d18 3508 3506 190100 091001 350c 3503 190100 3505 190003 0807")));
    ServiceRecord record = new ServiceRecord(Map.of(ServiceRecord.PROTOCOLS, stacks));
    assertThat(record.protocolParameter(Uuids.of(0x0100))).hasValue(0x1001);
    assertThat(record.protocolParameter(Uuids.of(0x0003))).hasValue(7);
  }
}

package bt.core.device;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import bt.api.Address;
import bt.api.Bearer;
import bt.api.Uuids;
import bt.api.le.AdvertisingData;
import bt.core.bench.Bench;
import bt.core.store.Store;
import bt.hci.packet.LeAddress;
import bt.testkit.Hex;
import bt.testkit.ManualScheduler;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DevicesTest {
  private static final Address CAR = Address.parse("11:22:33:44:55:66");

  @TempDir Path home;
  private Devices devices;
  private final List<String> problems = new ArrayList<>();

  @BeforeEach
  void open() throws IOException {
    devices = new Devices(new Store(home, new Address(1), Runnable::run), device -> {});
  }

  @Test
  void aCrowdOfStrangersIsBoundedAndEvictsNoBond() {
    devices.get(CAR).bond(new LinkKey(new byte[16], 4));
    IntStream.range(0, 10_000).forEach(number -> devices.get(new Address(number)));
    assertThat(devices.all()).hasSizeLessThanOrEqualTo(Devices.PASSING_LIMIT + 1);
    assertThat(devices.find(CAR)).isPresent();
  }

  @Test
  void whatWasKnownUnderAPrivateAddressMovesToTheIdentity() {
    Address hidden = Address.parse("41:00:00:00:00:01");
    devices.get(hidden).setName("Phone");
    devices.identify(hidden, new LeAddress(CAR, false));
    assertThat(devices.all()).hasSize(1);
    assertThat(devices.get(hidden).address()).isEqualTo(CAR);
    assertThat(devices.get(CAR).snapshot().name()).hasValue("Phone");
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16", "UTF-16LE", "x-UTF-16LE-BOM"})
  void usersExtendTheQuirksByAddressPrefixOrName(String encoding) throws IOException {
    devices.get(CAR).setName("我的 Car Kit");
    Quirks quirks =
        quirks(
            "# Mine\r\nADDRESS 11-22-33 = No-Reconfigure\r\n name \"我的 car\" = avrcp-1.3, no-absolute-volume # loud\r\naddress 11:23 = no-role-switch\r\n"
                .getBytes(Charset.forName(encoding)));
    assertThat(
            Stream.of("no-reconfigure", "avrcp-1.3", "no-absolute-volume", "no-role-switch")
                .filter(quirk -> quirks.has(devices.get(CAR).snapshot(), quirk)))
        .containsExactly("no-reconfigure", "avrcp-1.3", "no-absolute-volume");
    assertThat(problems).isEmpty();
  }

  @Test
  void aBadQuirkLineIsNamedAndTheRestAreUsed() throws IOException {
    Quirks quirks = quirks("address 1 = x\naddress 11 = y".getBytes(UTF_8));
    assertThat(problems).singleElement().asString().contains("line 1");
    assertThat(quirks.has(devices.get(CAR).snapshot(), "y")).isTrue();
    assertThat(
            quirks.has(
                devices.get(Address.parse("00:1D:86:00:00:01")).snapshot(), "no-reconfigure"))
        .isTrue();
  }

  @Test
  void theInquiryResponseMarksWhatDidNotFit() {
    UUID vendor = UUID.fromString("00010203-0405-0607-0809-0a0b0c0d0e0f");
    assertThat(Hex.of(InquiryData.encode("Car", List.of(Uuids.of(0x110B), vendor))))
        .isEqualTo(Bench.hex("0409 436172 0303 0b11 1107 0f0e0d0c0b0a09080706050403020100"));
    AdvertisingData crowded =
        AdvertisingData.parse(InquiryData.encode("长".repeat(80), Collections.nCopies(9, vendor)));
    assertThat(crowded.size()).isLessThanOrEqualTo(240);
    assertThat(crowded.fields(0x08)).singleElement().isEqualTo("长".repeat(53).getBytes(UTF_8));
    assertThat(crowded.fields(0x06)).hasSize(1);
  }

  @Test
  void anInvitationEndsWithItsOperationEvenIfTheCallerHasCancelled() {
    PairingPolicy policy = new PairingPolicy(new ManualScheduler(), () -> {});
    CompletableFuture<Void> pairing = new CompletableFuture<>();
    policy.inviting(CAR, Bearer.LE, () -> pairing).cancel(false);
    pairing.complete(null);
    assertThat(policy.allows(CAR, Bearer.LE)).isFalse();
  }

  @Test
  void anyQuirkLineMayHaveQuotesAndAComment() throws IOException {
    Quirks quirks = quirks("format = \"1\" # now\naddress 11 = 'x, y' ; mine".getBytes(UTF_8));
    assertThat(problems).isEmpty();
    assertThat(quirks.has(devices.get(CAR).snapshot(), "y")).isTrue();
    quirks = quirks("format = 2 # later\naddress 11 = y".getBytes(UTF_8));
    assertThat(quirks.has(devices.get(CAR).snapshot(), "y")).isFalse();
  }

  private Quirks quirks(byte[] content) throws IOException {
    return Quirks.load(Files.write(home.resolve("quirks.conf"), content), problems::add);
  }

  @Test
  void aQuirksNameMatchesHoweverItsAccentsAndSpacesAreTyped() throws IOException {
    devices.get(CAR).setName("Zo\u00eb  Car");
    Quirks quirks = quirks("; mine\n\uFEFFname Zoe\u0308\u00a0Car ＝ “y”".getBytes(UTF_8));

    assertThat(problems).isEmpty();
    assertThat(quirks.has(devices.get(CAR).snapshot(), "y")).isTrue();
  }

  @Test
  @Timeout(60)
  void aFileOfBadQuirkLinesCostsLittleTimeAndTenWarnings() throws IOException {
    quirks(("name" + " ".repeat(9000) + "x\n").repeat(100).getBytes(UTF_8));

    assertThat(problems).hasSize(10);
  }
}

package bt.profile.gatt;

import static org.assertj.core.api.Assertions.assertThat;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.SecurityLevel;
import bt.api.Uuids;
import bt.api.gatt.GattClient;
import bt.api.gatt.GattException;
import bt.api.gatt.RemoteAttribute;
import bt.api.gatt.RemoteService;
import bt.testkit.FakeChannel;
import bt.testkit.Hex;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ClientProceduresTest extends ClientFixture {
  private static final String FULL_PART = "ab".repeat(22);

  private final RemoteAttribute value = discover();
  private final FakeChannel channel = link();

  @Test
  void aLongReadGoesOnUntilAPartIsShort() {
    CompletableFuture<byte[]> read = client().read(ADDRESS, VALUE);
    serve(channel, "0a 1200", "0b" + FULL_PART);
    serve(channel, "0c 1200 1600", "0d 0102");
    assertThat(Hex.of(result(read))).isEqualTo(FULL_PART + "0102");
  }

  @ParameterizedTest
  @ValueSource(strings = {"0d", "01 0c 1200 0b", "01 0c 1200 07"})
  void aValueThatJustFillsAResponseIsWhole(String end) {
    CompletableFuture<byte[]> read = client().read(value);
    serve(channel, "0a 1200", "0b" + FULL_PART);
    serve(channel, "0c 1200 1600", end);
    assertThat(result(read)).hasSize(22);
  }

  @Test
  void aValueWithoutEndFails() {
    CompletableFuture<byte[]> read = client().read(value);
    while (channel.hasSent()) {
      channel.receive("%02x".formatted(channel.take()[0] + 1) + FULL_PART);
    }
    assertThat(failure(read)).hasMessageContaining("more than 512 bytes");
  }

  @Test
  void readMultipleFetchesWhatWasCutSingly() {
    CompletableFuture<List<byte[]>> read = client().readMultiple(List.of(at(value, 0x13), value));
    serve(channel, "20 1300 1200", "21 0200 0100 1100" + "ab".repeat(16));
    serve(channel, "0a 1200", "0b" + "ab".repeat(17));
    assertThat(result(read)).map(Hex::of).containsExactly("0100", "ab".repeat(17));
  }

  @Test
  void readMultipleWorksWithAPeerThatLacksIt() {
    CompletableFuture<List<byte[]>> read = client().readMultiple(List.of(at(value, 0x13), value));
    serve(channel, "20 1300 1200", "01 20 0000 06");
    serve(channel, "0a 1300", "0b 0100");
    serve(channel, "0a 1200", "0b 07");
    assertThat(result(read)).map(Hex::of).containsExactly("0100", "07");
  }

  @Test
  void readJoinedIsOneRequest() {
    CompletableFuture<byte[]> read = client().readJoined(List.of(value, at(value, 0x13)));
    serve(channel, "0e 1200 1300", "0f 07 0100");
    assertThat(Hex.of(result(read))).isEqualTo("070100");
  }

  @Test
  void aWriteIsLongOnlyIfItMustBe() {
    client().write(value, new byte[20]);
    serve(channel, "12 1200" + "00".repeat(20), "13");
    CompletableFuture<Void> write = client().write(value, new byte[21]);
    serve(channel, "16 1200 0000" + "00".repeat(18), "17 1200 0000" + "00".repeat(18));
    serve(channel, "16 1200 1200 000000", "17 1200 1200 000000");
    serve(channel, "18 01", "19");
    assertThat(write).isCompleted();
  }

  @Test
  void aWrongEchoCancelsAReliableWrite() {
    CompletableFuture<Void> write =
        client()
            .writeReliably(
                List.of(
                    new GattClient.Write(value, new byte[0]),
                    new GattClient.Write(at(value, 0x13), Hex.bytes("0100"))));
    serve(channel, "16 1200 0000", "17 1200 0000");
    serve(channel, "16 1300 0000 0100", "17 1300 0000 0101");
    serve(channel, "18 00", "19");
    assertThat(failure(write)).hasMessageContaining("nothing was written");
  }

  @Test
  void commandsWaitForRoomOnTheLink() {
    channel.stall();
    List<CompletableFuture<Void>> writes =
        IntStream.range(0, 100)
            .mapToObj(i -> client().writeWithoutResponse(value, new byte[] {(byte) i}))
            .toList();
    assertThat(writes).filteredOn(CompletableFuture::isDone).hasSize(16);
    channel.resume();
    assertThat(writes).allMatch(write -> write.isDone() && !write.isCompletedExceptionally());
    assertThat(channel.takeAll())
        .map(Hex::of)
        .isEqualTo(IntStream.range(0, 100).mapToObj("521200%02x"::formatted).toList());
  }

  @Test
  void valuesThatCannotBeSentAreRefusedWithTheLimit() {
    assertThat(failure(client().write(value, new byte[513]))).hasMessageContaining("512");
    assertThat(failure(client().writeWithoutResponse(value, new byte[21])))
        .hasMessageContaining("20 bytes");
    RemoteAttribute foreign = new RemoteAttribute(new Address(9), VALUE, 1, 0);
    assertThat(failure(client().readMultiple(List.of(value, foreign))))
        .hasMessageContaining("several devices");
    expectNothing(channel);
  }

  @Test
  void everyFailureNamesTheOperationThePeerAndTheStatus() {
    CompletableFuture<byte[]> read = client().read(value);
    serve(channel, "0a 1200", "01 0a 1200 02");
    assertThat(failure(read))
        .isInstanceOfSatisfying(GattException.class, e -> assertThat(e.code()).isEqualTo(2))
        .hasMessage(
            "cannot read 2a37 of 00:11:22:33:44:55:"
                + " the device answered read not permitted (ATT error 0x02)");
    assertThat(failure(client().read(ADDRESS, Uuids.of(0x2A19))))
        .hasMessage("cannot read 2a19 of 00:11:22:33:44:55: it has no such characteristic");
  }

  @Test
  void aStrayResponseCompletesNothing() {
    CompletableFuture<byte[]> read = client().read(value);
    channel.receive("13");
    channel.receive("01 12 1200 03");
    channel.receive("01 0a");
    serve(channel, "0a 1200", "0b 07");
    assertThat(result(read)).containsExactly(7);
    assertThat(stack.counter("malformed")).isEqualTo(3);
  }

  @Test
  void callsAreMadeOneAtATimeAndACancelledOneIsNot() {
    client().read(value);
    CompletableFuture<Void> cancelled = client().write(value, Hex.bytes("01"));
    client().write(value, Hex.bytes("02"));
    cancelled.cancel(false);
    serve(channel, "0a 1200", "0b");
    expect(channel, "12 1200 02");
  }

  @Test
  void aDevicesQueueIsBounded() {
    for (int i = 0; i < 256; i++) {
      assertThat(client().read(value)).isNotDone();
    }
    assertThat(failure(client().read(value)).reason()).isEqualTo(BluetoothException.Reason.BUSY);
    assertThat(client().mtu(new Address(9))).isNotDone();
  }

  @Test
  void thirtySecondsWithoutAnAnswerDropTheLink() {
    CompletableFuture<byte[]> read = client().read(value);
    stack.advance(Duration.ofSeconds(29));
    assertThat(read).isNotDone();
    stack.advance(Duration.ofSeconds(1));
    assertThat(failure(read).reason()).isEqualTo(BluetoothException.Reason.TIMEOUT);
    assertThat(peer.isConnected()).isFalse();
    assertThat(peer.leHolds()).isZero();
  }

  @Test
  void aLostLinkFailsTheCallUnderWayAndTheNextReconnects() {
    CompletableFuture<Void> write = client().write(value, Hex.bytes("01"));
    CompletableFuture<byte[]> read = client().read(value);
    FakeChannel next = reconnect();
    assertThat(failure(write)).hasMessageContaining("connection timeout");
    serve(next, "02 0502", "03 1700");
    serveNothing(next, READ_HASH);
    serveDatabase(next);
    serve(next, "0a 1200", "0b 07");
    assertThat(result(read)).containsExactly(7);
  }

  @Test
  void securityIsRaisedOnceForEachLevelThatThePeerAsksFor() {
    CompletableFuture<byte[]> read = client().read(value);
    serve(channel, "0a 1200", "01 0a 1200 05");
    channel.setSecurity(SecurityLevel.ENCRYPTED, 16, false);
    serve(channel, "0a 1200", "01 0a 1200 05");
    channel.setSecurity(SecurityLevel.AUTHENTICATED, 16, false);
    serve(channel, "0a 1200", "01 0a 1200 05");
    assertThat(failure(read)).hasMessageContaining("insufficient authentication");
    assertThat(channel.securityRequests())
        .containsExactly(SecurityLevel.ENCRYPTED, SecurityLevel.AUTHENTICATED);
  }

  @Test
  void aRefusedPairingIsNotRepeatedForCallsThatWereWaiting() {
    CompletableFuture<byte[]> first = client().read(value);
    CompletableFuture<byte[]> second = client().read(value);
    serve(channel, "0a 1200", "01 0a 1200 0f");
    channel.failSecuring(new BluetoothException(BluetoothException.Reason.REFUSED, "it said no"));
    serve(channel, "0a 1200", "01 0a 1200 0f");
    assertThat(failure(first)).hasMessageContainingAll("insufficient encryption", "it said no");
    assertThat(failure(second)).hasMessageContaining("it said no");
    assertThat(channel.securityRequests()).hasSize(1);

    client().read(value);
    serve(channel, "0a 1200", "01 0a 1200 0f");
    assertThat(channel.securityRequests()).hasSize(2);
  }

  @Test
  void anIdentityRevealedAtPairingIsTheSameDevice() {
    Address identity = Address.parse("C0:00:00:00:00:07");
    CompletableFuture<byte[]> before = client().read(value);
    serve(channel, "0a 1200", "01 0a 1200 05");
    channel.revealIdentity(identity);
    CompletableFuture<List<RemoteService>> after = client().services(identity);
    encryptWithBond(channel);
    assertThat(after).isNotDone();
    serve(channel, "0a 1200", "0b 07");
    assertThat(result(before)).containsExactly(7);
    assertThat(result(after).get(0).characteristics().get(0).value().device()).isEqualTo(identity);
    assertThat(stack.peer(identity).storage().get("cache")).isPresent();
    assertThat(result(client().mtu(ADDRESS))).isEqualTo(23);
    assertThat(context.isConnected(identity)).isTrue();
    assertThat(context.isConnected(ADDRESS)).isFalse();
  }

  @Test
  void indicationsAreConfirmedThoughNobodyListens() {
    exchange(channel, "1d 9900 01", "1e");
    exchange(peer.open(0x1F), "1d 9900 01", "1e");
  }
}

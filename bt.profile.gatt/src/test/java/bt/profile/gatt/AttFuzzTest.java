package bt.profile.gatt;

import static org.assertj.core.api.Assertions.assertThat;

import bt.api.BluetoothException;
import bt.api.Registration;
import bt.api.SecurityLevel;
import bt.api.Uuids;
import bt.api.adapter.BondState;
import bt.api.gatt.Access;
import bt.api.gatt.Attribute;
import bt.api.gatt.Characteristic;
import bt.api.gatt.GattClient;
import bt.api.gatt.GattService;
import bt.api.gatt.RemoteAttribute;
import bt.api.gatt.RemoteCharacteristic;
import bt.api.gatt.RemoteService;
import bt.fuzz.FuzzTarget;
import bt.fuzz.LoggedFaults;
import bt.fuzz.Packets;
import bt.testkit.FakeChannel;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * The server and the client on one bearer. An input's first packet sets the scene. Each later one
 * goes to the profile as it is, unless its first byte is from 0xE0 to 0xE9: those stand for a true
 * answer to our client, whole or damaged, or for what an application, the link or the clock does.
 */
class AttFuzzTest extends FuzzTarget {
  private static final int BONDED = 0x01;
  private static final int CLASSIC = 0x02;
  private static final UUID LONG = new UUID(1, 2);
  private static final UUID INCLUDED = new UUID(3, 4);

  private static final String CLIENT_CALLS =
      "00,e200,e040,e201,e004,e202,e010,e203,e004,e204,e004,e205,e206,e008,e207,e010";

  @Override
  protected List<byte[]> seeds() {
    return Stream.of(
            "00,020002,100100ffff0028,082000ffff0228,082000ffff0328,042000ffff,060100ffff00280d18",
            "00,0a2300,0c23001600,0e23000300,2023002600,080100ffff372a,122300aa,522300bb,0a2600",
            "01,e302,16230000000102,1623000200" + "03".repeat(18) + ",162600000009,1801,1800",
            "01,e301,1209000200,120b0001,1224000100,e405,e5,0a2300,1e,e5,e8,e301,080100ffff2a2b",
            "00,1224000200,e405,e405,1e,e701,e405,e9,e700,1e,0a2900,e60b,e405,e61f",
            "02,020002,100100ffff0028,0a2300,1224000200,e4ff,1e,1d010000",
            CLIENT_CALLS,
            "00,021700,e208,1b230001,e040,1b230002,1d230003,2323000100040100000000,e9,1b230005",
            "01,e208,e301,e040,1d08000100ffff,e040,e8,e301,e040,e5,e201,0108010012,e010",
            "00,e200,031700,010801000a,010601000a,1106100013000d18,011014000a,0908110020002100aa18",
            "00,e200,e00a,e1020100,e004,e200,e1000003,e040,e209,e002,e301,e002,e302,e002")
        .map(AttFuzzTest::script)
        .toList();
  }

  @Test
  void theClientsSeedRunsEveryProcedureToItsEnd() {
    assertThat(play(script(CLIENT_CALLS)).calls)
        .hasSize(8)
        .allMatch(call -> !call.isCompletedExceptionally());
  }

  @Override
  protected void feed(byte[] input) {
    LoggedFaults.failOnAny(() -> play(input));
  }

  private static Scene play(byte[] input) {
    List<byte[]> packets = Packets.split(input);
    Scene scene = new Scene(Arrays.copyOf(packets.get(0), 1)[0]);
    packets.stream().skip(1).limit(64).forEach(scene::step);
    scene.end();
    return scene;
  }

  private static byte[] script(String packets) {
    return Packets.hex(packets.split(",", -1));
  }

  /**
   * A value at 0x23 with its configuration, a guarded one at 0x26, and one at 0x29 that never
   * answers.
   */
  private static GattService service(Runnable guardPassed, Runnable stalled) {
    Attribute description =
        Attribute.of(Uuids.of(0x2901))
            .readable(Access.OPEN, device -> CompletableFuture.completedFuture(new byte[0]));
    List<Characteristic> members =
        List.of(
            Characteristic.builder(GattFixture.VALUE)
                .readable(Access.OPEN, () -> GattFixture.counting(60))
                .writable(Access.OPEN, value -> {})
                .withoutResponse()
                .notifying(Access.OPEN)
                .indicating(Access.OPEN)
                .build(),
            Characteristic.builder(LONG)
                .readable(
                    Access.AUTHENTICATED,
                    () -> {
                      guardPassed.run();
                      return new byte[512];
                    })
                .writable(Access.AUTHENTICATED, value -> guardPassed.run())
                .withoutResponse()
                .descriptor(description)
                .build(),
            Characteristic.builder(Uuids.of(0x2A38))
                .readable(
                    Access.OPEN,
                    device -> {
                      stalled.run();
                      return new CompletableFuture<>();
                    })
                .build());
    return new GattService() {
      @Override
      public UUID uuid() {
        return GattFixture.SERVICE;
      }

      @Override
      public List<Characteristic> characteristics() {
        return members;
      }

      @Override
      public List<UUID> includes() {
        return List.of(INCLUDED);
      }
    };
  }

  private static final class Scene extends ClientFixture {
    final List<CompletableFuture<?>> calls = new ArrayList<>();
    private final boolean classic;
    private final GattService served = service(this::guardPassed, () -> stalled = true);
    private final List<Listener> listeners = new ArrayList<>();
    private final Deque<byte[]> requests = new ArrayDeque<>();
    private FakeChannel channel;
    private Counterpart counterpart;
    private Registration included;
    private List<RemoteService> discovered = List.of();
    private int mostAgreed;
    private int unanswered = -1;
    private boolean stalled;
    private boolean trespassed;

    Scene(int flags) {
      classic = (flags & CLASSIC) != 0;
      peer.withBondState((flags & BONDED) != 0 ? BondState.BONDED : BondState.NONE);
      publish(served);
      toggleIncluded();
      connect();
    }

    void step(byte[] packet) {
      byte[] fields = Arrays.copyOf(packet, 4);
      int first = fields[1] & 0xFF;
      switch (fields[0] & 0xFF) {
        case 0xE0 -> {
          for (int i = 0; i < first && !requests.isEmpty(); i++) {
            counterpart().answer(requests.remove()).forEach(this::send);
          }
        }
        case 0xE1 -> answerWrongly(first, fields[2], fields[3]);
        case 0xE2 -> call(first);
        case 0xE3 ->
            channel.setSecurity(List.of(SecurityLevel.values()).get(first % 3), 16, fields[2] == 0);
        case 0xE4 -> calls.add(served.characteristics().get(0).send(counting(2 * first)));
        case 0xE5 -> toggleIncluded();
        case 0xE6 -> stack.advance(Duration.ofSeconds(first));
        case 0xE7 -> stall(first != 0);
        case 0xE8 -> connect();
        case 0xE9 -> stack.beginSwap(new GattProfile()).parkAnyway().finish();
        default -> send(packet);
      }
      check();
    }

    void end() {
      peer.dropLinks("connection timeout");
      stack.advance(Duration.ofMinutes(1));
      for (CompletableFuture<?> call : calls) {
        require(call.isDone(), "a call outlives the link");
        if (call.isCompletedExceptionally()) {
          requireExplained(failure(call));
        }
      }
      listeners.forEach(listener -> listener.causes.forEach(Scene::requireExplained));
      require(!trespassed, "a guarded handler was reached");
    }

    private void connect() {
      peer.dropLinks("connection timeout");
      channel = classic ? peer.open(0x1F, 48) : link();
      mostAgreed = classic ? 48 : 23;
      unanswered = -1;
      requests.clear();
    }

    private void guardPassed() {
      trespassed |= channel.security().level() != SecurityLevel.AUTHENTICATED;
    }

    private void toggleIncluded() {
      if (included == null) {
        included = publish(GattService.of(INCLUDED));
      } else {
        included.close();
        included = null;
      }
    }

    private void stall(boolean on) {
      if (on) {
        stalled = true;
        channel.stall();
      } else {
        channel.resume();
      }
    }

    private Counterpart counterpart() {
      if (counterpart == null) {
        counterpart =
            new Counterpart(List.of(service(() -> {}, () -> {}), GattService.of(INCLUDED)));
      }
      return counterpart;
    }

    private void answerWrongly(int at, byte flipped, int longer) {
      if (!requests.isEmpty()) {
        for (byte[] right : counterpart().answer(requests.remove())) {
          byte[] wrong = Arrays.copyOf(right, Math.max(1, right.length + longer));
          wrong[at % wrong.length] ^= flipped;
          send(wrong);
        }
      }
    }

    private void call(int kind) {
      List<RemoteAttribute> known =
          discovered.stream()
              .flatMap(each -> each.characteristics().stream())
              .map(RemoteCharacteristic::value)
              .limit(2)
              .toList();
      List<GattClient.Write> writes =
          discovered.stream()
              .flatMap(each -> each.characteristics().stream())
              .filter(each -> each.uuid().equals(VALUE))
              .map(each -> new GattClient.Write(each.value(), counting(30)))
              .toList();
      switch (kind % 10) {
        case 0 -> calls.add(client().services(ADDRESS).thenAccept(found -> discovered = found));
        case 1 -> calls.add(client().read(ADDRESS, VALUE));
        case 2 -> calls.add(client().write(ADDRESS, VALUE, counting(100)));
        case 3 -> calls.add(client().readMultiple(known));
        case 4 -> calls.add(client().readJoined(known));
        case 5 -> calls.add(client().services(ADDRESS, SERVICE));
        case 6 -> calls.add(client().writeReliably(writes));
        case 7 ->
            writes.forEach(
                each -> calls.add(client().writeWithoutResponse(each.attribute(), counting(3))));
        case 8 -> listeners.add(subscribe());
        default -> calls.add(client().read(ADDRESS, LONG));
      }
    }

    private void send(byte[] pdu) {
      if (pdu.length > channel.localMtu() || !channel.isOpen()) {
        return;
      }
      int opcode = pdu.length == 0 ? 0xFF : pdu[0] & 0xFF;
      if ((opcode == 0x02 || opcode == 0x03) && pdu.length >= 3 && !classic) {
        mostAgreed = Math.max(mostAgreed, Math.min(517, (pdu[1] & 0xFF) | (pdu[2] & 0xFF) << 8));
      }
      unanswered = isRequest(opcode) ? opcode : -1;
      channel.receive(pdu);
      check();
      require(unanswered < 0 || stalled, "a request got no answer");
    }

    private void check() {
      for (byte[] pdu : channel.takeAll()) {
        require(pdu.length <= mostAgreed, "a PDU beyond the MTU");
        if (pdu[0] == 0x01) {
          require(pdu.length == 5 && pdu[4] != 0, "a malformed error");
          require(pdu[4] != 0x0E || stalled, "the server failed");
        } else if (pdu[0] == 0x05 || pdu[0] == 0x09 || pdu[0] == 0x11) {
          int size = pdu[0] != 0x05 ? pdu[1] & 0xFF : pdu[1] == 1 ? 4 : 18;
          require(pdu.length > 2 && (pdu.length - 2) % size == 0, "a list of broken items");
        } else if (isRequest(pdu[0])) {
          requests.add(pdu);
        }
        if (unanswered == (pdu[0] == 0x01 ? pdu[1] : pdu[0] - 1)) {
          unanswered = -1;
        }
      }
    }

    private static boolean isRequest(int opcode) {
      return opcode % 2 == 0
          && opcode <= 0x20
          && opcode != 0x1E
          && opcode != 0x1C
          && opcode != 0x1A
          && opcode != 0;
    }

    private static void requireExplained(Throwable failure) {
      for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
        if (!(cause instanceof BluetoothException)) {
          throw new AssertionError("the client failed", failure);
        }
      }
    }

    private static void require(boolean condition, String otherwise) {
      if (!condition) {
        throw new AssertionError(otherwise);
      }
    }
  }
}

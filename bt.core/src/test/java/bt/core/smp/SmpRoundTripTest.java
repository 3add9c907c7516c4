package bt.core.smp;

import static org.assertj.core.api.Assertions.assertThat;

import bt.core.bench.Bench;
import bt.core.device.LeBond;
import bt.core.device.RemoteDevice;
import java.nio.file.Path;
import java.util.Optional;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What one side writes or works out, the other side gets too. */
class SmpRoundTripTest {
  private final Random random = new Random(7);

  @Test
  void featuresKeepEveryBit() {
    for (int i = 0; i < 500; i++) {
      byte[] body = bytes(6);
      body[3] = (byte) random.nextInt(7, 17);
      assertThat(PairingFeatures.read(body).body()).isEqualTo(body);
    }
  }

  @Test
  void bothSidesSettleOnMatchingTerms() {
    for (int i = 0; i < 2000; i++) {
      PairingFeatures request = features();
      PairingFeatures response = features().answering(request);
      NegotiatedFeatures central =
          new NegotiatedFeatures(request, PairingFeatures.read(response.body()), true);
      NegotiatedFeatures peripheral =
          new NegotiatedFeatures(PairingFeatures.read(request.body()), response, false);

      assertThat(central.security()).isEqualTo(peripheral.security());
      int key = 1 << random.nextInt(4);
      assertThat(central.weSend(key)).isEqualTo(peripheral.peerSends(key));
      assertThat(peripheral.weSend(key)).isEqualTo(central.peerSends(key));
    }
  }

  @Test
  void aBondIsReadAsItWasWritten(@TempDir Path home) {
    RemoteDevice device = new Bench(home).peer();
    for (int i = 0; i < 100; i++) {
      LeBond bond =
          new LeBond(
              maybe(key()),
              maybe(key()),
              random.nextInt(7, 17),
              random.nextBoolean(),
              random.nextBoolean(),
              maybe(bytes(16)));
      device.bond(bond);
      assertThat(device.leBond().orElseThrow()).usingRecursiveComparison().isEqualTo(bond);
    }
  }

  private PairingFeatures features() {
    return new PairingFeatures(
        random.nextInt(5),
        0,
        random.nextInt(256),
        random.nextInt(7, 17),
        random.nextInt(256),
        random.nextInt(256));
  }

  private LeBond.LongTermKey key() {
    return new LeBond.LongTermKey(bytes(16), random.nextInt(1 << 16), random.nextLong());
  }

  private <T> Optional<T> maybe(T value) {
    return random.nextBoolean() ? Optional.of(value) : Optional.empty();
  }

  private byte[] bytes(int count) {
    byte[] bytes = new byte[count];
    random.nextBytes(bytes);
    return bytes;
  }
}

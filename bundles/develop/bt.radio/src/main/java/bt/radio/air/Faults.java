package bt.radio.air;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;

/** The faults of the controller at one address. Change them through {@link Air#changeFaults}. */
public final class Faults {
  public final Impairment air = new Impairment();
  public final Impairment hci = new Impairment();

  /** In bytes a second, or 0 for no limit. */
  public int airRate;

  public boolean inRange = true;

  // One for each stream of packets, so that their interleaving does not change who is hit.
  final Random onAir = new Random();
  final Random toHost = new Random();
  final Random fromHost = new Random();

  private long seed;

  Faults() {
    seed(0);
  }

  public void seed(long seed) {
    this.seed = seed;
    // Random's first numbers from neighbouring seeds are nearly equal.
    SplittableRandom seeds = new SplittableRandom(seed);
    List.of(onAir, toHost, fromHost).forEach(stream -> stream.setSeed(seeds.nextLong()));
  }

  public void clear() {
    air.clear();
    hci.clear();
    airRate = 0;
    inRange = true;
  }

  public Map<String, Object> describe() {
    Map<String, Object> described = new LinkedHashMap<>();
    described.put("in_range", inRange);
    described.put("rate", airRate);
    described.put("seed", seed);
    described.put("air", air.describe());
    described.put("hci", hci.describe());
    return described;
  }

  long airTimeNanos(int bytes) {
    return airRate == 0 ? 0 : TimeUnit.SECONDS.toNanos(bytes) / airRate;
  }
}

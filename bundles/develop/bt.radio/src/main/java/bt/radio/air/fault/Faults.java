package bt.radio.air.fault;

import bt.api.radio.ControllerFaults.Place;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;

/** The faults of the controller at one address. */
public final class Faults {
  /** What packets suffer at one place. */
  private static final class Impairment {
    private double dropShare;
    private double corruptShare;
    private Duration delay = Duration.ZERO;
    private boolean stalled;
    private long dropped;
    private long corrupted;

    private Map<String, Object> describe() {
      Map<String, Object> described = new LinkedHashMap<>();
      described.put("drop", dropShare);
      described.put("corrupt", corruptShare);
      described.put("delay_ms", delay.toMillis());
      described.put("stalled", stalled);
      described.put("dropped", dropped);
      described.put("corrupted", corrupted);
      return described;
    }
  }

  /** One stream of packets. It has its own dice, so that no other changes which are hit. */
  public static final class Path {
    private final Impairment place;
    private final Random chance = new Random();

    private Path(Impairment place) {
      this.place = place;
    }

    public boolean drops() {
      boolean hit = place.dropShare > 0 && chance.nextDouble() < place.dropShare;
      place.dropped += hit ? 1 : 0;
      return hit;
    }

    /** The bytes, or a copy with one bit flipped. */
    public byte[] damage(byte[] bytes) {
      double share = place.corruptShare;
      if (share == 0 || bytes.length == 0 || chance.nextDouble() >= share) {
        return bytes;
      }
      place.corrupted++;
      byte[] copy = bytes.clone();
      copy[chance.nextInt(copy.length)] ^= (byte) (1 << chance.nextInt(Byte.SIZE));
      return copy;
    }

    public Duration delay() {
      return place.delay;
    }

    public boolean isStalled() {
      return place.stalled;
    }
  }

  private final Impairment air = new Impairment();
  private final Impairment hci = new Impairment();
  private final Path onAir = new Path(air);
  private final Path toHost = new Path(hci);
  private final Path fromHost = new Path(hci);
  private int airRate;
  private boolean inRange = true;
  private long seed;

  public Faults() {
    seed(0);
  }

  public void seed(long seed) {
    this.seed = seed;
    // Random's first numbers from neighbouring seeds are nearly equal.
    SplittableRandom seeds = new SplittableRandom(seed);
    List.of(onAir, toHost, fromHost).forEach(path -> path.chance.setSeed(seeds.nextLong()));
  }

  public void drop(Place place, double share) {
    at(place).dropShare = share;
  }

  public void corrupt(Place place, double share) {
    at(place).corruptShare = share;
  }

  public void delay(Place place, Duration delay) {
    at(place).delay = delay;
  }

  public void stall(Place place, boolean stalled) {
    at(place).stalled = stalled;
  }

  /** 0 is no limit. */
  public void limitAirRate(int bytesPerSecond) {
    airRate = bytesPerSecond;
  }

  public void setInRange(boolean inRange) {
    this.inRange = inRange;
  }

  public void clear() {
    for (Place place : Place.values()) {
      drop(place, 0);
      corrupt(place, 0);
      delay(place, Duration.ZERO);
      stall(place, false);
    }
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

  public Path onAir() {
    return onAir;
  }

  public Path toHost() {
    return toHost;
  }

  public Path fromHost() {
    return fromHost;
  }

  public boolean isInRange() {
    return inRange;
  }

  public long airTimeNanos(int bytes) {
    return airRate == 0 ? 0 : TimeUnit.SECONDS.toNanos(bytes) / airRate;
  }

  private Impairment at(Place place) {
    return place == Place.AIR ? air : hci;
  }
}

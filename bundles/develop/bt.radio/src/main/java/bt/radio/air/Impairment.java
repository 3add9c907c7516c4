package bt.radio.air;

import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Random;

/** What packets suffer at one place. */
public final class Impairment {
  public double dropShare;
  public double corruptShare;
  public Duration delay = Duration.ZERO;
  public boolean stalled;
  private long dropped;
  private long corrupted;

  Impairment() {}

  boolean drops(Random chance) {
    boolean hit = dropShare > 0 && chance.nextDouble() < dropShare;
    dropped += hit ? 1 : 0;
    return hit;
  }

  /** The bytes, or a copy with one bit flipped. */
  byte[] damage(byte[] bytes, Random chance) {
    if (corruptShare == 0 || bytes.length == 0 || chance.nextDouble() >= corruptShare) {
      return bytes;
    }
    corrupted++;
    byte[] copy = bytes.clone();
    copy[chance.nextInt(copy.length)] ^= (byte) (1 << chance.nextInt(Byte.SIZE));
    return copy;
  }

  void clear() {
    dropShare = 0;
    corruptShare = 0;
    delay = Duration.ZERO;
    stalled = false;
  }

  Map<String, Object> describe() {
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

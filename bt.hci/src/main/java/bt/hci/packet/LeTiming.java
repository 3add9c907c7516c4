package bt.hci.packet;

import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;

/**
 * The timing of an LE link, in the units of HCI and L2CAP.
 *
 * @param minInterval in 1.25 ms, like the maximum
 * @param timeout in 10 ms
 */
public record LeTiming(int minInterval, int maxInterval, int latency, int timeout) {
  /** A range, as requests give it. */
  public static LeTiming read(ByteReader in) {
    return new LeTiming(in.u16(), in.u16(), in.u16(), in.u16());
  }

  /** One interval, as events give it. */
  static LeTiming readSettled(ByteReader in) {
    int interval = in.u16();
    return new LeTiming(interval, interval, in.u16(), in.u16());
  }

  public ByteWriter write(ByteWriter out) {
    return out.u16(minInterval).u16(maxInterval).u16(latency).u16(timeout);
  }

  /** By the ranges of 7.8.18. */
  public boolean isValid() {
    return minInterval >= 6
        && minInterval <= maxInterval
        && maxInterval <= 3200
        && latency >= 0
        && latency <= 499
        && timeout >= 10
        && timeout <= 3200
        && timeout * 4 > (1 + latency) * maxInterval;
  }
}

package bt.radio.air;

import static bt.radio.air.Refusal.within;

import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;

/** The timing of an LE link, as a host asks for it. The link gets the longest interval. */
record ConnectionParameters(int minInterval, int maxInterval, int latency, int timeout) {
  static final ConnectionParameters NONE = new ConnectionParameters(0, 0, 0, 0);

  /** Reads them, and the two connection event lengths that follow in every command. */
  static ConnectionParameters read(ByteReader in) {
    int min = within(in.u16(), 0x0006, 0x0C80);
    int max = within(in.u16(), min, 0x0C80);
    int latency = within(in.u16(), 0, 0x01F3);
    int timeout = within(in.u16(), 0x000A, 0x0C80);
    // The timeout, in units of 10 ms, must outlast two silences, in units of 1.25 ms.
    Refusal.valid(timeout * 8 > (1 + latency) * max * 2);
    int minLength = in.u16();
    Refusal.valid(minLength <= in.u16());
    return new ConnectionParameters(min, max, latency, timeout);
  }

  boolean hasSameEffectAs(ConnectionParameters other) {
    return maxInterval == other.maxInterval && latency == other.latency && timeout == other.timeout;
  }

  ByteWriter writeChosen(ByteWriter out) {
    return out.u16(maxInterval).u16(latency).u16(timeout);
  }
}

package bt.radio.air.le;

import static bt.radio.air.hci.Refusal.within;

import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.radio.air.chip.Chip;
import bt.radio.air.hci.Event;
import bt.radio.air.hci.Refusal;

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

  /** Sends whichever Connection Complete event the host has unmasked. */
  void reportConnection(Chip chip, int status, int handle, boolean central, LeAddress peer) {
    boolean enhanced = chip.wants(Event.LE_ENHANCED_CONNECTION_COMPLETE);
    chip.emit(
        enhanced ? Event.LE_ENHANCED_CONNECTION_COMPLETE : Event.LE_CONNECTION_COMPLETE,
        out -> {
          peer.write(out.u8(status).u16(handle).u8(central ? 0 : 1));
          writeChosen(out.zeros(enhanced ? 12 : 0)).u8(0);
        });
  }

  ByteWriter writeChosen(ByteWriter out) {
    return out.u16(maxInterval).u16(latency).u16(timeout);
  }
}

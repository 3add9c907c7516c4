package bt.itest.harness;

import bt.hci.transport.HciPort;
import bt.hci.transport.Transport;
import java.io.IOException;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;

/** The virtual radio's transport, with a {@link Tap} on each controller. */
final class TapTransport implements Transport {
  static final String SCHEME = "tap";

  private final Supplier<Transport> radio;
  private final Map<String, Tap> taps = new ConcurrentHashMap<>();

  /** The radio is looked up each time, as it starts afresh when a test publishes a clock. */
  TapTransport(Supplier<Transport> radio) {
    this.radio = radio;
  }

  Tap tap(String label) {
    return taps.computeIfAbsent(label, unused -> new Tap());
  }

  @Override
  public HciPort open(String spec, HciPort.Receiver host) throws IOException {
    String labelAndOptions = spec.substring(SCHEME.length() + 1);
    Tap tap = tap(labelAndOptions.split(",", 2)[0]);
    return tap.open(radio.get(), "virtual:" + labelAndOptions, host);
  }
}

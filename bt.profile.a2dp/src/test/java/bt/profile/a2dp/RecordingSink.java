package bt.profile.a2dp;

import bt.api.Address;
import bt.api.audio.AudioSink;
import bt.api.audio.PcmFormat;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Keeps what it is given. */
final class RecordingSink implements AudioSink {
  final List<Integer> samples = new ArrayList<>();
  final Set<PcmFormat> formats = new HashSet<>();
  final List<Address> stops = new ArrayList<>();
  private final Duration delay;

  RecordingSink(Duration delay) {
    this.delay = delay;
  }

  /** An RTP packet of the fake codec with one stereo frame. */
  static String packet(int sequence, int sample) {
    return String.format("8060 %04x 00000000 00000001 %04x %04x", sequence, sample, sample);
  }

  @Override
  public void write(Address device, PcmFormat format, short[] written) {
    formats.add(format);
    for (int i = 0; i < written.length; i += format.channels()) {
      samples.add((int) written[i]);
    }
  }

  @Override
  public void stopped(Address device) {
    stops.add(device);
  }

  @Override
  public Duration delay() {
    return delay;
  }
}

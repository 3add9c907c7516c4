package bt.profile.a2dp.source;

import bt.api.Address;
import bt.api.audio.AudioOutput.Route;
import bt.api.audio.CodecPreference;
import bt.api.audio.PcmFormat;
import bt.profile.a2dp.handover.StateReader;
import bt.profile.a2dp.handover.StateWriter;
import bt.profile.a2dp.stream.MediaStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * The connected sinks, in the order in which they were last active. A sink keeps its place while
 * its stream is replaced by one with another codec.
 */
final class Routes {
  private record Snapshot(
      Address device,
      String codec,
      PcmFormat format,
      boolean isStreaming,
      Duration delay,
      CodecPreference preference)
      implements Route {}

  /** The active one is the last. */
  private final Map<Address, Route> routes = new LinkedHashMap<>();

  /** A device that is new becomes the active one. */
  void put(MediaStream stream, CodecPreference preference) {
    routes.put(
        stream.device(),
        new Snapshot(
            stream.device(),
            stream.codecName(),
            stream.format(),
            stream.isStreaming(),
            stream.delay(),
            preference));
  }

  Optional<Route> to(Address device) {
    return Optional.ofNullable(routes.get(device));
  }

  void activate(Route route) {
    routes.remove(route.device());
    routes.put(route.device(), route);
  }

  void remove(Address device) {
    routes.remove(device);
  }

  void clear() {
    routes.clear();
  }

  /** The active one first, then those that would take over, in turn. */
  List<Route> inTurn() {
    List<Route> all = new ArrayList<>(routes.values());
    Collections.reverse(all);
    return List.copyOf(all);
  }

  void save(StateWriter out) {
    out.int32(routes.size());
    for (Route route : routes.values()) {
      out.address(route.device()).text(route.codec()).format(route.format());
      out.flag(route.isStreaming()).int64(route.delay().toNanos()).preference(route.preference());
    }
  }

  void restore(StateReader in) {
    for (int left = in.int32(); left > 0; left--) {
      activate(
          new Snapshot(
              in.address(),
              in.text(),
              in.format(),
              in.flag(),
              Duration.ofNanos(in.int64()),
              in.preference()));
    }
  }
}

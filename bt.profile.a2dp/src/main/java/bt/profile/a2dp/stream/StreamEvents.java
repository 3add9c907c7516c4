package bt.profile.a2dp.stream;

import bt.api.Address;
import bt.api.adapter.Event;
import bt.api.audio.PcmFormat;
import bt.api.profile.ProfileContext;
import bt.profile.a2dp.handover.StateReader;
import bt.profile.a2dp.handover.StateWriter;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Tells the core and the adapter's listeners what changes in one role's streams. */
final class StreamEvents {
  private record Shown(boolean streaming, String codec, PcmFormat format) {}

  private final ProfileContext context;
  private final Role role;
  private final Map<Address, Shown> connected = new LinkedHashMap<>();

  StreamEvents(ProfileContext context, Role role) {
    this.context = context;
    this.role = role;
  }

  void open(MediaStream stream) {
    Address device = stream.device();
    Shown now = new Shown(stream.isStreaming(), stream.codecName(), stream.format());
    Shown before = connected.put(device, now);
    if (before == null) {
      context.setConnected(device, true);
    }
    if (before == null
        || !before.codec().equals(now.codec())
        || !before.format().equals(now.format())) {
      context.emit(withCodec(event("codec", device), now));
    }
    if (!now.equals(before)) {
      String state = now.streaming() ? "streaming" : "open";
      context.emit(withCodec(event("stream", device).with("state", state), now));
    }
  }

  /** Tells whether the device had been connected. */
  boolean closed(Address device) {
    if (connected.remove(device) == null) {
      return false;
    }
    context.setConnected(device, false);
    context.emit(event("stream", device).with("state", "closed"));
    return true;
  }

  void closeAll() {
    List.copyOf(connected.keySet()).forEach(this::closed);
  }

  void save(StateWriter out) {
    out.int32(connected.size());
    connected.forEach(
        (device, shown) ->
            out.address(device).flag(shown.streaming()).text(shown.codec()).format(shown.format()));
  }

  void restore(StateReader in) {
    for (int left = in.int32(); left > 0; left--) {
      Address device = in.address();
      connected.put(device, new Shown(in.flag(), in.text(), in.format()));
      context.setConnected(device, true);
    }
  }

  private Event event(String type, Address device) {
    return Event.of(type, device).with("profile", role.profile());
  }

  private static Event withCodec(Event event, Shown shown) {
    return event
        .with("codec", shown.codec())
        .with("rate", shown.format().sampleRate())
        .with("channels", shown.format().channels());
  }
}

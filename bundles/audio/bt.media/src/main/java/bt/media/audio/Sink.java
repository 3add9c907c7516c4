package bt.media.audio;

import bt.api.Address;
import bt.api.adapter.Device;
import bt.api.audio.AudioOutput.Route;
import bt.api.audio.CodecPreference;
import bt.api.command.Invocation;
import bt.media.Words;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A route as the command line reports it. */
record Sink(Route route, Optional<String> name, Optional<String> alias, boolean active) {
  static Sink of(Invocation invocation, Route route, @Nullable Address active) {
    Optional<Device> device = invocation.adapter().device(route.device());
    return new Sink(
        route,
        device.flatMap(Device::name),
        device.flatMap(Device::alias),
        route.device().equals(active));
  }

  String line() {
    CodecPreference preference = route.preference();
    return String.format(
            "%s %s  %s %s  %s  %s%s",
            active ? "*" : " ",
            route.device(),
            route.codec(),
            Words.format(route.format()),
            route.isStreaming() ? "streaming" : "open",
            alias.or(() -> name).orElse(""),
            preference.equals(CodecPreference.NONE) ? "" : " (prefers " + preference + ")")
        .stripTrailing();
  }

  Map<String, @Nullable Object> fields() {
    Map<String, Object> preference = new LinkedHashMap<>();
    route.preference().codec().ifPresent(codec -> preference.put("codec", codec));
    route.preference().sampleRate().ifPresent(rate -> preference.put("rate", rate));
    route.preference().channels().ifPresent(count -> preference.put("channels", count));
    Map<String, @Nullable Object> fields = new LinkedHashMap<>();
    fields.put("address", route.device().toString());
    fields.put("name", name.orElse(null));
    fields.put("alias", alias.orElse(null));
    fields.put("active", active);
    fields.put("streaming", route.isStreaming());
    fields.put("codec", route.codec());
    fields.put("rate", route.format().sampleRate());
    fields.put("channels", route.format().channels());
    fields.put("delay_ms", route.delay().toMillis());
    fields.put("preference", preference);
    return fields;
  }
}

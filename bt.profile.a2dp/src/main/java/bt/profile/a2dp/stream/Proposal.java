package bt.profile.a2dp.stream;

import bt.api.audio.CodecPreference;
import bt.profile.a2dp.avdtp.Capabilities;
import org.jspecify.annotations.Nullable;

/**
 * A stream as one end asks for it in Set Configuration.
 *
 * @param offer what the peer's endpoint offers; null if the peer is the one that asks
 */
record Proposal(
    Role role,
    String codec,
    int localSeid,
    int remoteSeid,
    Configuration configuration,
    @Nullable Capabilities offer) {
  boolean isOurs() {
    return offer != null;
  }

  boolean meets(CodecPreference preference) {
    return preference.isMetBy(codec, configuration.format());
  }
}

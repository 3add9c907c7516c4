package bt.profile.a2dp.stream;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.audio.CodecPreference;
import bt.api.audio.PcmFormat;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** A running role, as AVDTP sees it. */
public interface StreamUser {
  /** Why the device may not have this role now. */
  Optional<BluetoothException> refusal(Address device);

  /** The stream's state, configuration, codec or delay may have changed. */
  void announce(MediaStream stream);

  /** The device has no open stream in this role, and none is about to replace the last. */
  void disconnected(Address device);

  /** The format to ask for in a new stream. */
  default PcmFormat preferredFormat() {
    return PcmFormat.CD;
  }

  /** What is stored for the device's streams. */
  default CodecPreference preference(Address device) {
    return CodecPreference.NONE;
  }

  /** Stores a preference that the device's stream now meets. */
  default CompletableFuture<Void> remember(Address device, CodecPreference preference) {
    return CompletableFuture.completedFuture(null);
  }
}

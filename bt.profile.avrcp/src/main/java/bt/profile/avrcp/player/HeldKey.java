package bt.profile.avrcp.player;

import bt.api.Address;
import bt.api.Registration;
import bt.api.adapter.Event;
import bt.api.media.MediaKey;
import bt.api.profile.ProfileContext;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Turns one device's key commands into pairs of press and release. A held key is repeated within 2
 * s, and one that is not has been let go (AV/C Panel Subunit 1.1, 9.4).
 */
final class HeldKey {
  private static final Duration REPEAT_LIMIT = Duration.ofSeconds(2);

  private final ProfileContext context;
  private final Address device;
  private final LocalPlayer player;
  private Registration timer = () -> {};
  private @Nullable MediaKey held;

  HeldKey(ProfileContext context, Address device, LocalPlayer player) {
    this.context = context;
    this.device = device;
    this.player = player;
  }

  void pressed(MediaKey key) {
    if (key != held) {
      letGo();
      held = key;
      context.emit(Event.of("media-key", device).with("key", key.name()));
      player.press(key);
    }
    timer.close();
    timer = context.scheduler().schedule(REPEAT_LIMIT, this::letGo);
  }

  void released(MediaKey key) {
    if (key == held) {
      letGo();
    }
  }

  void letGo() {
    timer.close();
    MediaKey key = held;
    held = null;
    if (key != null) {
      player.release(key);
    }
  }
}

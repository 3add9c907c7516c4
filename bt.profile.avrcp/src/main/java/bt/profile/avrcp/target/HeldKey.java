package bt.profile.avrcp.target;

import bt.api.Address;
import bt.api.Alarm;
import bt.api.adapter.Event;
import bt.api.media.MediaKey;
import bt.api.profile.ProfileContext;
import bt.api.state.Kept;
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
  private final @Kept Alarm timer;
  private @Kept @Nullable MediaKey held;

  HeldKey(ProfileContext context, Address device, LocalPlayer player) {
    this.context = context;
    this.device = device;
    this.player = player;
    this.timer = new Alarm(context.scheduler(), this::letGo);
  }

  void pressed(MediaKey key) {
    if (key != held) {
      letGo();
      held = key;
      context.emit(Event.of("media-key", device).with("key", key.name()));
      player.tell(playing -> playing.press(key));
    }
    timer.set(REPEAT_LIMIT);
  }

  void released(MediaKey key) {
    if (key == held) {
      letGo();
    }
  }

  void letGo() {
    timer.cancel();
    MediaKey key = held;
    held = null;
    if (key != null) {
      player.tell(playing -> playing.release(key));
    }
  }
}

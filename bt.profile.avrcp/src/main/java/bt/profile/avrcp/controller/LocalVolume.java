package bt.profile.avrcp.controller;

import bt.api.media.VolumeControl;
import bt.api.profile.ProfileContext;
import bt.api.state.Kept;
import bt.profile.avrcp.support.GuardedServices;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.IntUnaryOperator;

/** Our own volume: that of the {@link VolumeControl} service, or else a number kept here. */
final class LocalVolume {
  private final GuardedServices<VolumeControl> controls;
  private final Runnable changed;
  private @Kept int volume = VolumeControl.MAX;

  LocalVolume(ProfileContext context, Runnable changed) {
    this.changed = changed;
    this.controls =
        new GuardedServices<>(context, VolumeControl.class, "the volume control", this::announce);
  }

  boolean isReal() {
    return !controls.all().isEmpty();
  }

  /** As it was last read. */
  int get() {
    return volume;
  }

  /** Reads it, and has every device told that does not know it yet. */
  CompletableFuture<Void> announce() {
    return controls.read(VolumeControl::volume, volume, this::store).thenRun(changed);
  }

  /** Completes when {@link #get} has what was really set, or cannot be had in time. */
  CompletableFuture<Void> change(IntUnaryOperator wanted) {
    Function<VolumeControl, Integer> set =
        control -> {
          control.setVolume(clamp(wanted.applyAsInt(clamp(control.volume()))));
          return control.volume();
        };
    int byDefault = isReal() ? volume : wanted.applyAsInt(volume);
    return controls.inTime(controls.read(set, byDefault, this::store));
  }

  private void store(int now) {
    volume = clamp(now);
  }

  private static int clamp(int volume) {
    return Math.max(0, Math.min(VolumeControl.MAX, volume));
  }
}

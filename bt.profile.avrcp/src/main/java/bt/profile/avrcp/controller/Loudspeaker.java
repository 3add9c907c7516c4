package bt.profile.avrcp.controller;

import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.media.VolumeControl;
import bt.api.profile.ProfileContext;
import bt.api.profile.Services;
import bt.profile.avrcp.session.Applications;

/** Our own volume: that of the {@link VolumeControl} service, or else a number kept here. */
final class Loudspeaker {
  private final Services<VolumeControl> controls;
  private final Runnable changed;
  private int volume = VolumeControl.MAX;

  Loudspeaker(ProfileContext context, Runnable changed) {
    this.controls = context.track(VolumeControl.class, changed);
    this.changed = changed;
  }

  boolean isReal() {
    return controls.first().isPresent();
  }

  int volume() {
    volume = clamp(Applications.ask(controls, VolumeControl::volume).orElse(volume));
    return volume;
  }

  /** Gives the volume that was really set. Follow it with {@link #announce}. */
  int set(int wanted) {
    if (isReal()) {
      Applications.tell(controls, control -> control.setVolume(clamp(wanted)));
    } else {
      volume = clamp(wanted);
    }
    return volume();
  }

  /** Has every device told that does not know the volume yet. */
  void announce() {
    changed.run();
  }

  void save(ByteWriter out) {
    out.u8(volume);
  }

  void restore(ByteReader in) {
    volume = in.u8();
  }

  private static int clamp(int volume) {
    return Math.max(0, Math.min(VolumeControl.MAX, volume));
  }
}

package bt.profile.avrcp.controller;

import bt.api.Bearer;
import bt.api.profile.BluetoothProfile;
import bt.api.profile.Profile;
import bt.api.profile.ProfileContext;
import bt.api.profile.RunningProfile;
import org.osgi.service.component.annotations.Component;

/** The profile {@code avrcp-controller}. */
@Component
@BluetoothProfile(
    name = "avrcp-controller",
    bearer = Bearer.CLASSIC,
    family = "avrcp",
    audio = true)
public final class AvrcpControllerProfile implements Profile {
  @Override
  public RunningProfile start(ProfileContext context) {
    return new RunningController(context).begin();
  }
}

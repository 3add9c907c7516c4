package bt.profile.avrcp.target;

import bt.api.Bearer;
import bt.api.profile.BluetoothProfile;
import bt.api.profile.Profile;
import bt.api.profile.ProfileContext;
import bt.api.profile.RunningProfile;
import org.osgi.service.component.annotations.Component;

/** The profile {@code avrcp-target}. */
@Component
@BluetoothProfile(name = "avrcp-target", bearer = Bearer.CLASSIC, family = "avrcp", audio = true)
public final class AvrcpTargetProfile implements Profile {
  @Override
  public RunningProfile start(ProfileContext context) {
    return new RunningTarget(context).begin();
  }
}

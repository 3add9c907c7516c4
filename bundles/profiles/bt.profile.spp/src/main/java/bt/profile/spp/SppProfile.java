package bt.profile.spp;

import bt.api.Bearer;
import bt.api.profile.BluetoothProfile;
import bt.api.profile.Profile;
import bt.api.profile.ProfileContext;
import bt.api.profile.RunningProfile;
import org.osgi.service.component.annotations.Component;

/** The serial port profile 1.2, as client and as server. */
@Component
@BluetoothProfile(name = "spp", bearer = Bearer.CLASSIC)
public final class SppProfile implements Profile {
  @Override
  public RunningProfile start(ProfileContext context) {
    return new RunningSpp(context);
  }
}

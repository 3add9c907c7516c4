package bt.profile.a2dp;

import bt.api.Bearer;
import bt.api.profile.BluetoothProfile;
import bt.api.profile.Profile;
import bt.api.profile.ProfileContext;
import bt.api.profile.RunningProfile;
import bt.profile.a2dp.source.Source;
import org.osgi.service.component.annotations.Component;

/** The profile that sends audio to speakers, headphones and cars. */
@Component
@BluetoothProfile(name = "a2dp-source", bearer = Bearer.CLASSIC, family = "a2dp", audio = true)
public final class A2dpSourceProfile implements Profile {
  @Override
  public RunningProfile start(ProfileContext context) {
    return new Source(context).start();
  }
}

package bt.profile.a2dp;

import bt.api.Bearer;
import bt.api.profile.BluetoothProfile;
import bt.api.profile.Profile;
import bt.api.profile.ProfileContext;
import bt.api.profile.RunningProfile;
import bt.profile.a2dp.sink.Sink;
import org.osgi.service.component.annotations.Component;

/** The profile that takes audio from phones and other players. */
@Component
@BluetoothProfile(name = "a2dp-sink", bearer = Bearer.CLASSIC, family = "a2dp", audio = true)
public final class A2dpSinkProfile implements Profile {
  @Override
  public RunningProfile start(ProfileContext context) {
    return new Sink(context).start();
  }
}

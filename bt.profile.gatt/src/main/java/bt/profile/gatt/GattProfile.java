package bt.profile.gatt;

import bt.api.Bearer;
import bt.api.profile.BluetoothProfile;
import bt.api.profile.Profile;
import bt.api.profile.ProfileContext;
import bt.api.profile.RunningProfile;
import org.osgi.service.component.annotations.Component;

/** The GATT server and client. */
@Component
@BluetoothProfile(name = "gatt", bearer = Bearer.LE)
public final class GattProfile implements Profile {
  @Override
  public RunningProfile start(ProfileContext context) {
    return new RunningGatt(context);
  }
}

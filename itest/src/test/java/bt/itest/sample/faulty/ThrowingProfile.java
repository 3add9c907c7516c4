package bt.itest.sample.faulty;

import bt.api.Bearer;
import bt.api.profile.BluetoothProfile;
import bt.api.profile.Profile;
import bt.api.profile.ProfileContext;
import bt.api.profile.RunningProfile;
import bt.api.sdp.ServiceRecord;
import java.util.UUID;
import org.osgi.service.component.annotations.Component;

/** Throws, after it has borrowed something. */
@Component
@BluetoothProfile(name = "throwing", bearer = Bearer.CLASSIC)
public final class ThrowingProfile implements Profile {
  public static final UUID SERVICE = UUID.fromString("7b1c0d53-6f0e-4a53-9d27-3c5e8a41b6f0");

  @Override
  public RunningProfile start(ProfileContext context) {
    context.addRecord(ServiceRecord.of("Throwing", SERVICE).withL2cap(0x1003));
    throw new IllegalStateException("out of order");
  }
}

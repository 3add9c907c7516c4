package bt.itest.sample.faulty;

import bt.api.Bearer;
import bt.api.profile.BluetoothProfile;
import bt.api.profile.Profile;
import bt.api.profile.ProfileContext;
import bt.api.profile.RunningProfile;
import org.osgi.service.component.annotations.Component;

/** Gives itself tasks faster than it runs them. */
@Component
@BluetoothProfile(name = "flooding", bearer = Bearer.CLASSIC)
public final class FloodingProfile implements Profile {
  @Override
  public RunningProfile start(ProfileContext context) {
    multiply(context);
    return new RunningProfile() {};
  }

  private static void multiply(ProfileContext context) {
    context.execute(() -> multiply(context));
    context.execute(() -> multiply(context));
  }
}

package bt.itest.sample.faulty;

import bt.api.Bearer;
import bt.api.adapter.Event;
import bt.api.profile.BluetoothProfile;
import bt.api.profile.Profile;
import bt.api.profile.ProfileContext;
import bt.api.profile.RunningProfile;
import java.util.concurrent.CompletableFuture;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;

/** Never returns from its start, even when interrupted, until its bundle stops. */
@Component
@BluetoothProfile(name = "hanging", bearer = Bearer.CLASSIC)
public final class HangingProfile implements Profile {
  private final CompletableFuture<RunningProfile> deactivated = new CompletableFuture<>();

  @Override
  public RunningProfile start(ProfileContext context) {
    context.emit(Event.of("hanging"));
    return deactivated.join();
  }

  @Deactivate
  void deactivate() {
    deactivated.complete(new RunningProfile() {});
  }
}

package bt.itest.sample.acme;

import bt.api.Bearer;
import bt.api.adapter.Event;
import bt.api.profile.BluetoothProfile;
import bt.api.profile.Profile;
import bt.api.profile.ProfileContext;
import bt.api.profile.RunningProfile;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntFunction;
import org.osgi.service.component.annotations.Component;

/**
 * Publishes a function that sets the transmit power and gives the one before, and reports each
 * change as an event.
 */
@Component
@BluetoothProfile(name = "acme-power", bearer = Bearer.LE)
public final class PowerProfile implements Profile {
  @Override
  public RunningProfile start(ProfileContext context) {
    IntFunction<CompletableFuture<Integer>> setPower =
        dbm ->
            context.call(
                () ->
                    context
                        .vendorCommand(AcmeChip.SET_POWER, new byte[] {(byte) dbm})
                        .thenApply(before -> (int) before[0]));
    context.onVendorEvent(
        event -> context.emit(Event.of("acme-power").with("dbm", (int) event[0])));
    context.publish(IntFunction.class, setPower);
    return new RunningProfile() {};
  }
}

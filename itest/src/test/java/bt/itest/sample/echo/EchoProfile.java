package bt.itest.sample.echo;

import bt.api.Bearer;
import bt.api.Watchable;
import bt.api.profile.BluetoothProfile;
import bt.api.profile.Profile;
import bt.api.profile.ProfileContext;
import bt.api.profile.RunningProfile;
import bt.api.sdp.ServiceRecord;
import java.time.Duration;
import java.util.UUID;
import java.util.function.Supplier;
import org.osgi.service.component.annotations.Component;

/** Returns every packet, and borrows one of each thing that a context lends. */
@Component
@BluetoothProfile(name = "echo", bearer = Bearer.CLASSIC)
public final class EchoProfile implements Profile {
  public static final int PSM = 0x1001;
  public static final UUID SERVICE = UUID.fromString("7b1c0d52-6f0e-4a53-9d27-3c5e8a41b6f0");

  /** The major service class "object transfer". */
  public static final int CLASS_BIT = 1 << 20;

  /** Its timer falls due long after any of the core's. */
  public static final long TIMER_HOURS = 1;

  @Override
  public RunningProfile start(ProfileContext context) {
    context.listen(
        PSM,
        672,
        channel -> {
          context.setConnected(channel.peer(), true);
          return channel::send;
        });
    context.addRecord(ServiceRecord.of("Echo", SERVICE).withL2cap(PSM));
    context.addServiceClassBits(CLASS_BIT);
    context.scheduler().schedule(Duration.ofHours(TIMER_HOURS), () -> context.count("timer"));
    context.track(Watchable.class, () -> context.count("change"));
    context.onVendorEvent(parameters -> context.count("vendor event"));
    Thread thread = Thread.currentThread();
    context.publish(Supplier.class, () -> thread);
    return new RunningProfile() {};
  }
}

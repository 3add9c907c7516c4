package bt.profile.spp;

import bt.api.Address;
import bt.api.Bearer;
import bt.api.BluetoothException.Reason;
import bt.api.profile.BluetoothProfile;
import bt.api.profile.Endpoint;
import bt.api.profile.Profile;
import bt.api.profile.ProfileContext;
import bt.api.profile.RunningProfile;
import bt.api.protocol.RequiresProtocol;
import bt.api.serial.SerialPorts;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.osgi.service.component.annotations.Component;

/** The serial port profile 1.2, as client and as server. */
@Component
@BluetoothProfile(name = "spp", bearer = Bearer.CLASSIC)
@RequiresProtocol(Endpoint.RFCOMM)
public final class SppProfile implements Profile {
  @Override
  public RunningProfile start(ProfileContext context) {
    Connections connections = context.keep("connections", new Connections(context));
    Servers servers = context.keep("servers", new Servers(context, connections));
    context.publish(SerialPorts.class, connections);
    return new RunningProfile() {
      @Override
      public CompletableFuture<Void> disconnect(Address device) {
        connections
            .with(device)
            .forEach(each -> each.abort(Reason.DISCONNECTED, "closed by this side"));
        return CompletableFuture.completedFuture(null);
      }

      @Override
      public void stop() {
        connections
            .all()
            .forEach(each -> each.abort(Reason.NOT_READY, "the serial port profile has stopped"));
      }

      @Override
      public Map<String, Object> dump() {
        return Map.of("servers", servers.dump());
      }
    };
  }
}

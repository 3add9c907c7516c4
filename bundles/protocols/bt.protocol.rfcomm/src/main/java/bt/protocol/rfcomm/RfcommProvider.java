package bt.protocol.rfcomm;

import bt.api.Bearer;
import bt.api.profile.Endpoint;
import bt.api.profile.ProfileContext;
import bt.api.protocol.BluetoothProtocol;
import bt.api.protocol.ChannelProvider;
import org.osgi.service.component.annotations.Component;

/** Serves {@link Endpoint#rfcomm()}. */
@Component
@BluetoothProtocol(name = Endpoint.RFCOMM, bearer = Bearer.CLASSIC)
public final class RfcommProvider implements ChannelProvider {
  @Override
  public Running start(ProfileContext context, Listeners listeners) {
    return context.keep("rfcomm", new Rfcomm(context, listeners));
  }
}

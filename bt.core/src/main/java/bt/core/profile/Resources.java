package bt.core.profile;

import bt.api.Registration;
import bt.api.adapter.Adapter;
import bt.core.le.LowEnergy;
import bt.core.link.Controller;
import bt.core.profile.channel.Channels;
import bt.core.profile.scope.Admission;
import bt.core.profile.scope.ProfileThread;
import bt.core.runtime.Whiteboard;
import bt.core.sdp.SdpClient;
import bt.core.sdp.SdpDatabase;
import java.util.function.Function;
import java.util.function.IntFunction;

/**
 * All that profiles can borrow from the core while a controller is up.
 *
 * @param adapterFor the adapter as the bundle with a symbolic name has it
 * @param serviceClassBits sets bits of the class of device
 */
public record Resources(
    Function<String, Adapter> adapterFor,
    Whiteboard whiteboard,
    Controller controller,
    Channels channels,
    SdpDatabase records,
    SdpClient sdp,
    LowEnergy le,
    IntFunction<Registration> serviceClassBits,
    Admission admission,
    ProfileThread.Limits limits) {}

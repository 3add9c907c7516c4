package bt.core.profile;

import bt.api.Registration;
import bt.api.SecurityLevel;
import bt.api.adapter.Adapter;
import bt.core.l2cap.L2cap;
import bt.core.le.LowEnergy;
import bt.core.link.AirTime;
import bt.core.link.Controller;
import bt.core.link.Link;
import bt.core.runtime.TrafficMeter;
import bt.core.runtime.Whiteboard;
import bt.core.sdp.SdpClient;
import bt.core.sdp.SdpDatabase;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.IntFunction;

/**
 * All that the core has to lend to profiles while a controller is up.
 *
 * @param adapterFor the adapter as the bundle with a symbolic name has it
 * @param secure raises a link's security, on either bearer
 * @param serviceClassBits sets bits of the class of device
 */
public record Lender(
    Function<String, Adapter> adapterFor,
    Whiteboard whiteboard,
    Controller controller,
    L2cap l2cap,
    SdpDatabase records,
    SdpClient sdp,
    LowEnergy le,
    AirTime airTime,
    BiFunction<Link, SecurityLevel, CompletableFuture<Void>> secure,
    IntFunction<Registration> serviceClassBits,
    Ports ports,
    Admission admission,
    TrafficMeter traffic) {}

package bt.core.adapter.controller;

import bt.api.Address;
import bt.api.Bearer;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.SecurityLevel;
import bt.api.adapter.AdapterState;
import bt.api.profile.Endpoint;
import bt.core.adapter.context.AdapterContext;
import bt.core.l2cap.L2cap;
import bt.core.le.LowEnergy;
import bt.core.le.OwnIdentity;
import bt.core.link.ClassicSecurity;
import bt.core.link.Controller;
import bt.core.link.Inquirer;
import bt.core.link.Link;
import bt.core.link.Links;
import bt.core.link.MediaActivity;
import bt.core.link.Pager;
import bt.core.profile.ProfileSupervisor;
import bt.core.profile.Resources;
import bt.core.profile.channel.Channels;
import bt.core.profile.scope.Admission;
import bt.core.profile.scope.ProfileThread;
import bt.core.runtime.Futures;
import bt.core.runtime.StackThread;
import bt.core.sdp.SdpClient;
import bt.core.sdp.SdpDatabase;
import bt.core.sdp.SdpServer;
import bt.core.smp.CrossTransport;
import bt.core.smp.LeSecurity;
import bt.hci.host.AclBuffers;
import bt.hci.packet.Status;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;

/** The protocol layers on one controller, put together at power-on and dropped at power-off. */
public final class Stack implements Channels.LinkSource {
  /** How long closing channels get to say goodbye before their link is dropped. */
  private static final Duration FAREWELL = Duration.ofMillis(500);

  public final Controller controller;
  public final StackThread thread;
  public final Links links;
  public final Pager pager;
  public final Inquirer inquirer;
  public final ClassicSecurity security;
  public final SdpClient sdp;
  public final LowEnergy le;
  public final LeSecurity smp;
  public final OwnIdentity identity;
  public final Discoverability discoverability;
  public final Admission admission;
  public final Resources resources;
  public final MediaActivity media;
  public final ProfileSupervisor profiles;
  private final Map<Bearer, AclBuffers> buffers;
  private final L2cap l2cap;
  private final Runnable changed;

  public Stack(
      Controller controller,
      Map<Bearer, AclBuffers> buffers,
      OwnIdentity identity,
      AdapterContext context,
      ProfileSupervisor profiles,
      Runnable changed) {
    this.controller = controller;
    this.profiles = profiles;
    this.buffers = buffers;
    this.changed = changed;
    thread = controller.stack();
    links = new Links(controller, buffers);
    pager = new Pager(controller, links);
    inquirer = new Inquirer(controller, pager);
    security = new ClassicSecurity(controller, links);
    l2cap = new L2cap(controller, links, pager, security);
    sdp = new SdpClient(controller, l2cap);
    this.identity = identity;
    media = new MediaActivity(thread, this::mediaChanged);
    le = new LowEnergy(controller, context.adapter(), links, l2cap, identity, media);
    smp = new LeSecurity(controller, links, l2cap, identity);
    CrossTransport.serve(controller, links, l2cap, security, identity);
    SdpDatabase records = new SdpDatabase(this::recordsChanged);
    discoverability =
        new Discoverability(controller, context::config, records::serviceClasses, changed);
    L2cap.Service sdpServer = new SdpServer(records, controller.counters()).service(thread);
    l2cap.listen(sdpServer);
    List<Endpoint> reserved =
        List.of(
            Endpoint.l2cap(sdpServer.psm()),
            Endpoint.fixed(L2cap.LE_SIGNALLING),
            Endpoint.fixed(LeSecurity.CHANNEL));
    admission =
        new Admission(controller.devices(), () -> context.config().core.audio_devices_max());
    resources =
        new Resources(
            context.adapterFor,
            context.whiteboard,
            controller,
            new Channels(controller, l2cap, this, media, context.traffic, profiles, reserved),
            records,
            sdp,
            le,
            discoverability::addClassBits,
            admission,
            new ProfileThread.Limits(
                () -> context.config().profileLimit, () -> context.config().serviceLimit));
  }

  /** Whether the bearer can be used in that state. */
  public static boolean isUp(AdapterState state, Bearer bearer) {
    return state == AdapterState.ON || (state == AdapterState.BLE_ON && bearer == Bearer.LE);
  }

  /** Lets Classic links be made, in either direction. */
  public void openClassic() {
    if (controller.info().has(Bearer.CLASSIC)) {
      pager.open();
    }
  }

  /** Ends all Classic activity but the links that are up. */
  public void closeClassic() {
    inquirer.abandon(new BluetoothException(Reason.NOT_READY, "Bluetooth is turning off"));
    pager.close();
    controller.policy().openWindow(Duration.ZERO);
  }

  /** Drops links, each once its channels have closed or had their time. */
  public CompletableFuture<Void> disconnect(Predicate<Link> which, Status reason) {
    return Futures.all(
        links.all().stream()
            .filter(which)
            .map(link -> farewell(link).thenCompose(unused -> links.disconnect(link, reason))));
  }

  public Map<String, Object> describe() {
    Map<String, Object> described = new LinkedHashMap<>();
    described.put(
        "buffers",
        buffers.entrySet().stream()
            .map(entry -> entry.getKey() + ": " + entry.getValue())
            .toList());
    described.put("pairingWindow", controller.policy().isWindowOpen());
    described.put("listeners", resources.channels().describePorts());
    if (controller.info().has(Bearer.LE)) {
      described.put("le", new TreeMap<>(le.describe()));
    }
    described.put("links", l2cap.describe());
    return described;
  }

  /** An LE link is held in use by whoever wants it back, so it is not waited for. */
  private CompletableFuture<Void> farewell(Link link) {
    return link.bearer() == Bearer.LE
        ? Futures.done()
        : Futures.settled(thread.deadline(link.whenIdle(), FAREWELL, "its channels to close"));
  }

  @Override
  public CompletableFuture<Link> connect(Address device, Bearer bearer) {
    return bearer == Bearer.CLASSIC ? pager.connect(device) : le.connect(device);
  }

  /** A profile that asks for security has begun the pairing, if one is needed. */
  @Override
  public CompletableFuture<Void> secure(Link link, SecurityLevel level) {
    return link.bearer() == Bearer.CLASSIC
        ? security.secure(link, level)
        : controller.policy().inviting(link.address(), Bearer.LE, () -> smp.secure(link, level));
  }

  private void mediaChanged() {
    le.update();
    changed.run();
  }

  private void recordsChanged() {
    discoverability.update();
  }
}

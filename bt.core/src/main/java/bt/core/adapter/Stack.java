package bt.core.adapter;

import bt.api.Bearer;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.adapter.Adapter;
import bt.core.device.ControllerInfo;
import bt.core.l2cap.L2cap;
import bt.core.link.ClassicSecurity;
import bt.core.link.Controller;
import bt.core.link.Inquirer;
import bt.core.link.Link;
import bt.core.link.Links;
import bt.core.link.Pager;
import bt.core.profile.Lender;
import bt.core.runtime.Futures;
import bt.core.runtime.Whiteboard;
import bt.core.sdp.SdpClient;
import bt.core.sdp.SdpDatabase;
import bt.core.sdp.SdpServer;
import bt.hci.host.AclBuffers;
import bt.hci.packet.Status;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** The protocol layers on one controller, put together at power-on and dropped at power-off. */
final class Stack {
  /** How long closing channels get to say goodbye before their link is dropped. */
  private static final Duration FAREWELL = Duration.ofMillis(500);

  final Controller controller;
  final Links links;
  final Pager pager;
  final Inquirer inquirer;
  final ClassicSecurity security;
  final L2cap l2cap;
  final SdpClient sdp;
  final Presence presence;
  final Lender lender;
  private final Map<Bearer, AclBuffers> buffers;

  Stack(
      Controller controller,
      Map<Bearer, AclBuffers> buffers,
      Adapter adapter,
      Whiteboard whiteboard,
      Supplier<AdapterConfig> config,
      Runnable propertiesChanged) {
    this.controller = controller;
    this.buffers = buffers;
    links = new Links(controller, buffers);
    pager = new Pager(controller, links);
    inquirer = new Inquirer(controller, pager);
    security = new ClassicSecurity(controller, links);
    l2cap = new L2cap(controller, links, pager, security);
    sdp = new SdpClient(controller, l2cap);
    SdpDatabase records = new SdpDatabase(this::recordsChanged);
    presence = new Presence(controller, config, records::serviceClasses, propertiesChanged);
    L2cap.Service sdpServer = new SdpServer(records, controller.counters()).service();
    l2cap.listen(sdpServer);
    Map<String, String> claims = new ConcurrentHashMap<>();
    Stream.of(Lender.psm(sdpServer.psm()), Lender.fixedChannel(0x05), Lender.fixedChannel(0x06))
        .forEach(own -> claims.put(own, "the core"));
    lender =
        new Lender(
            adapter, whiteboard, controller, l2cap, records, sdp, presence::addClassBits, claims);
  }

  /** Lets Classic links be made, in either direction. */
  void openClassic() {
    if (controller.info().has(Bearer.CLASSIC)) {
      pager.open();
    }
  }

  /** Ends all Classic activity but the links that are up. */
  void closeClassic() {
    inquirer.abandon(new BluetoothException(Reason.NOT_READY, "Bluetooth is turning off"));
    pager.close();
    controller.policy().openWindow(Duration.ZERO);
  }

  /** Drops links, each once its channels have closed or had their time. */
  CompletableFuture<Void> disconnect(Predicate<Link> which, Status reason) {
    return Futures.all(
        links.all().stream()
            .filter(which)
            .map(
                link ->
                    Futures.settled(
                            controller
                                .stack()
                                .deadline(link.whenIdle(), FAREWELL, "its channels to close"))
                        .thenCompose(unused -> links.disconnect(link, reason))));
  }

  Map<String, Object> describe() {
    ControllerInfo info = controller.info();
    Map<String, Object> described = new LinkedHashMap<>();
    described.put(
        "controller",
        "HCI version %d, company 0x%04X, features 0x%016X"
            .formatted(info.version().hci(), info.version().company(), info.features()));
    described.put(
        "buffers",
        buffers.entrySet().stream()
            .map(entry -> entry.getKey() + ": " + entry.getValue())
            .toList());
    described.put("pairingWindow", controller.policy().isWindowOpen());
    described.put("listeners", new TreeMap<>(lender.claims()));
    described.put("links", l2cap.describe());
    return described;
  }

  private void recordsChanged() {
    presence.update();
  }
}

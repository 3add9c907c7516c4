package bt.core.l2cap;

import bt.api.Address;
import bt.api.Bearer;
import bt.api.BluetoothException.Reason;
import bt.api.Registration;
import bt.core.link.ClassicSecurity;
import bt.core.link.Controller;
import bt.core.link.Link;
import bt.core.link.Links;
import bt.core.link.Pager;
import bt.core.runtime.Futures;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;

/** Listeners and channels over all links of one controller. It belongs to the stack thread. */
public final class L2cap {
  /**
   * Our end of the channels on a PSM.
   *
   * @param mtu the largest packet that we take
   * @param encrypted whether the link must be
   */
  public record Service(int psm, int mtu, boolean encrypted, L2capChannel.Acceptor acceptor) {
    public Service {
      if (psm < 0 || psm > 0xFFFF || (psm & 0x0101) != 0x0001) {
        throw new IllegalArgumentException(
            "0x%04X is no PSM: its low byte must be odd and its high byte even".formatted(psm));
      }
      if (mtu < ConfigOptions.MIN_MTU || mtu > 0xFFFF) {
        throw new IllegalArgumentException("an MTU lies between 48 and 65,535");
      }
    }
  }

  private final Controller controller;
  private final Links links;
  private final Pager pager;
  private final ClassicSecurity security;
  private final Map<Integer, Service> services = new HashMap<>();
  private final Map<Integer, L2capChannel.Acceptor> fixed = new TreeMap<>();
  private final Map<Link, L2capLink> byLink = new LinkedHashMap<>();
  private final Map<Link, ClassicSignals> classic = new HashMap<>();

  public L2cap(Controller controller, Links links, Pager pager, ClassicSecurity security) {
    this.controller = controller;
    this.links = links;
    this.pager = pager;
    this.security = security;
    links.onOpen(this::attach);
  }

  /** Accepts Classic channels. The caller sees to it that the PSM is free. */
  public Registration listen(Service service) {
    services.put(service.psm(), service);
    return () -> services.remove(service.psm(), service);
  }

  /** Takes a fixed channel on every LE link. The caller sees to it that the id is free. */
  public Registration listenFixed(int id, L2capChannel.Acceptor acceptor) {
    fixed.put(id, acceptor);
    leLinks().forEach(link -> link.openFixed(id, acceptor));
    return () -> {
      fixed.remove(id);
      leLinks()
          .forEach(link -> Optional.ofNullable(link.channel(id)).ifPresent(L2capChannel::release));
    };
  }

  /** Opens a Classic channel, first making the link and encrypting it if need be. */
  public CompletableFuture<L2capChannel> connect(Address device, Service service) {
    return pager
        .connect(device)
        .thenCompose(
            link ->
                (service.encrypted() ? security.secure(link) : Futures.done())
                    .thenCompose(
                        unused -> {
                          ClassicSignals signals = classic.get(link);
                          return signals != null
                              ? signals.connect(service)
                              : Futures.failed(Reason.DISCONNECTED, "the link has ended");
                        }));
  }

  /** Each link with its channels, for people. */
  public Map<String, List<String>> describe() {
    Map<String, List<String>> described = new LinkedHashMap<>();
    byLink.forEach(
        (link, channels) ->
            described.put(
                link.toString(), channels.dynamic().stream().map(Object::toString).toList()));
    return described;
  }

  private List<L2capLink> leLinks() {
    return byLink.values().stream()
        .filter(channels -> channels.link.bearer() == Bearer.LE)
        .toList();
  }

  private void attach(Link link) {
    L2capLink channels = new L2capLink(controller, links, link);
    byLink.put(link, channels);
    link.onClose(
        cause -> {
          byLink.remove(link);
          classic.remove(link);
        });
    if (link.bearer() == Bearer.CLASSIC) {
      classic.put(
          link,
          new ClassicSignals(channels, psm -> Optional.ofNullable(services.get(psm)), security));
    } else {
      fixed.forEach(channels::openFixed);
    }
  }
}

package bt.core.l2cap;

import bt.api.Address;
import bt.api.Bearer;
import bt.api.BluetoothException.Reason;
import bt.api.Registration;
import bt.api.SecurityLevel;
import bt.core.link.ClassicSecurity;
import bt.core.link.Controller;
import bt.core.link.Link;
import bt.core.link.Links;
import bt.core.link.Pager;
import bt.core.runtime.Futures;
import bt.hci.packet.LeTiming;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Listeners and channels over all links of one controller. It belongs to the stack thread. */
public final class L2cap {
  public static final int LE_SIGNALLING = 0x0005;

  /**
   * Our end of the channels on a PSM.
   *
   * @param mtu the largest packet that we take
   * @param level what the link must have
   * @param reliable whether they are in enhanced retransmission mode rather than basic mode
   */
  public record Service(
      int psm, int mtu, SecurityLevel level, boolean reliable, L2capChannel.Acceptor acceptor) {
    /** In basic mode. */
    public Service(int psm, int mtu, SecurityLevel level, L2capChannel.Acceptor acceptor) {
      this(psm, mtu, level, false, acceptor);
    }
  }

  /** Our end of the credit based channels on an LE PSM. */
  public record LeService(int psm, int mtu, SecurityLevel level, L2capChannel.Acceptor acceptor) {}

  private record Fixed(Bearer bearer, int id, L2capChannel.Acceptor acceptor) {}

  private final Controller controller;
  private final Links links;
  private final Pager pager;
  private final ClassicSecurity security;
  private final Map<Integer, Service> services = new HashMap<>();
  private final Map<Integer, LeService> leServices = new HashMap<>();
  private final List<Fixed> fixed = new ArrayList<>();
  private final Map<Link, L2capLink> byLink = new LinkedHashMap<>();
  private final Map<Link, ClassicSignals> classic = new HashMap<>();
  private final Map<Link, LeSignals> le = new HashMap<>();
  private BiConsumer<Link, LeTiming> timingRequested = (link, timing) -> {};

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

  /** Accepts LE credit based channels, on the same terms. */
  public Registration listen(LeService service) {
    leServices.put(service.psm(), service);
    return () -> leServices.remove(service.psm(), service);
  }

  /**
   * Takes a fixed channel on every link of the bearer. The caller sees to it that the id is free.
   */
  public Registration listenFixed(Bearer bearer, int id, L2capChannel.Acceptor acceptor) {
    Fixed entry = new Fixed(bearer, id, acceptor);
    fixed.add(entry);
    linksOn(bearer).forEach(link -> link.openFixed(id, acceptor));
    return () -> {
      fixed.remove(entry);
      linksOn(bearer)
          .forEach(link -> Optional.ofNullable(link.channel(id)).ifPresent(L2capChannel::release));
    };
  }

  /** Opens a credit based channel on an LE link that is secure enough. */
  public CompletableFuture<L2capChannel> connect(Link link, LeService service) {
    return onSignals(le.get(link), signals -> signals.connect(service));
  }

  /** As a peripheral, asks for new timing. Completes when the central has agreed to try. */
  public CompletableFuture<Void> requestTiming(Link link, LeTiming timing) {
    return onSignals(le.get(link), signals -> signals.requestTiming(timing));
  }

  /** Sets who applies the valid timing that a peripheral asks for. */
  public void onTimingRequest(BiConsumer<Link, LeTiming> handler) {
    timingRequested = handler;
  }

  /** Asks a Classic peer which fixed channels it has, one bit for each. */
  public CompletableFuture<Long> fixedChannelsOf(Link link) {
    return onSignals(classic.get(link), ClassicSignals::askFixedChannels);
  }

  /** Opens a Classic channel, first making the link and encrypting it if need be. */
  public CompletableFuture<L2capChannel> connect(Address device, Service service) {
    return pager
        .connect(device)
        .thenCompose(
            link ->
                security
                    .secure(link, service.level())
                    .thenCompose(
                        unused ->
                            onSignals(classic.get(link), signals -> signals.connect(service))));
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

  private static <S, T> CompletableFuture<T> onSignals(
      @Nullable S signals, Function<S, CompletableFuture<T>> request) {
    return signals != null
        ? request.apply(signals)
        : Futures.failed(Reason.DISCONNECTED, "the link has ended");
  }

  private List<L2capLink> linksOn(Bearer bearer) {
    return byLink.values().stream().filter(channels -> channels.link.bearer() == bearer).toList();
  }

  private void attach(Link link) {
    L2capLink channels = new L2capLink(controller, links, link);
    byLink.put(link, channels);
    link.onClose(
        cause -> {
          byLink.remove(link);
          classic.remove(link);
          le.remove(link);
        });
    if (link.bearer() == Bearer.CLASSIC) {
      classic.put(
          link,
          new ClassicSignals(channels, psm -> Optional.ofNullable(services.get(psm)), security));
    } else {
      le.put(
          link,
          new LeSignals(
              channels, psm -> Optional.ofNullable(leServices.get(psm)), timingRequested));
    }
    fixed.stream()
        .filter(entry -> entry.bearer() == link.bearer())
        .forEach(entry -> channels.openFixed(entry.id(), entry.acceptor()));
  }
}

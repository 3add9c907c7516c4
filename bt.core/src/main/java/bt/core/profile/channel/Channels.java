package bt.core.profile.channel;

import bt.api.Address;
import bt.api.Bearer;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.Registration;
import bt.api.SecurityLevel;
import bt.api.profile.Channel;
import bt.api.profile.Endpoint;
import bt.api.profile.Listening;
import bt.api.protocol.ChannelProvider;
import bt.core.l2cap.L2cap;
import bt.core.l2cap.L2capChannel;
import bt.core.link.Controller;
import bt.core.link.Link;
import bt.core.link.MediaActivity;
import bt.core.profile.scope.Scope;
import bt.core.runtime.Futures;
import bt.core.runtime.TrafficMeter;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;

/** The one way to a channel: by L2CAP, or by the provider of another protocol. */
public final class Channels {
  /** Time for a peer that asks its user first. */
  private static final Duration PROVIDER_LIMIT = Duration.ofMinutes(2);

  private static final Set<String> BUILT_IN = Set.of(Endpoint.L2CAP, Endpoint.LE, Endpoint.FIXED);

  /** Links, on either bearer. On the stack thread. */
  public interface LinkSource {
    CompletableFuture<Link> connect(Address device, Bearer bearer);

    CompletableFuture<Void> secure(Link link, SecurityLevel level);
  }

  /** The protocols that bundles provide. On the stack thread. */
  public interface Providers {
    /** Has the protocol run for as long as the scope's family does. */
    void use(String protocol, Scope user);

    /** Completes when its provider runs, and is not being updated. */
    CompletableFuture<Provider> running(String protocol);
  }

  /** A provider that runs. */
  public record Provider(Scope scope, ChannelProvider.Running protocol) {}

  final LinkSource links;
  final TrafficMeter traffic;
  private final Controller controller;
  private final L2cap l2cap;
  private final MediaActivity media;
  private final Providers providers;
  private final Ports ports;

  /** Takes the places that the core serves itself. */
  public Channels(
      Controller controller,
      L2cap l2cap,
      LinkSource links,
      MediaActivity media,
      TrafficMeter traffic,
      Providers providers,
      List<Endpoint> reserved) {
    this.controller = controller;
    this.l2cap = l2cap;
    this.links = links;
    this.media = media;
    this.traffic = traffic;
    this.providers = providers;
    this.ports = new Ports(reserved, this::openPort);
  }

  /** On the profile's thread. */
  public Listening listen(Scope scope, Endpoint endpoint, Channel.Acceptor acceptor) {
    Listening listening = ports.listen(endpoint, scope, acceptor);
    if (!BUILT_IN.contains(endpoint.protocol())) {
      scope.toStack(() -> providers.use(endpoint.protocol(), scope));
    }
    return listening;
  }

  /** On the profile's thread. */
  public CompletableFuture<Channel> connect(
      Scope scope, Address device, Endpoint endpoint, Channel.Acceptor acceptor) {
    Endpoint place = endpoint.at(endpoint.place());
    if (place.protocol().equals(Endpoint.FIXED)) {
      throw new IllegalArgumentException("a fixed channel comes with its link; listen for it");
    }
    return scope.request(
        () ->
            Futures.explained(
                "open " + place + " on " + device,
                scope
                    .refusal(device)
                    .map(CompletableFuture::<Channel>failedFuture)
                    .orElseGet(() -> open(scope, device, place, acceptor))));
  }

  /** A successor's view of a channel, which it has yet to {@link ScopedChannel#takeOver}. */
  public ScopedChannel adopt(Scope scope, OpenChannel channel) {
    return new ScopedChannel(this, scope, channel);
  }

  /** On the stack thread: gives a channel that nobody has seen to whoever has its port now. */
  public void offerAgain(OpenChannel channel) {
    if (!channel.announced) {
      channel.port.flatMap(ports::at).ifPresent(at -> offer(channel, at.scope(), at.acceptor()));
    }
  }

  /** The listeners of a protocol, for its provider. */
  public ChannelProvider.Listeners listeners(String protocol, Scope provider) {
    return (place, carrier) -> {
      Address device = carrier.peer();
      return ports
          .at(Endpoint.of(protocol, carrier.bearer(), place, place).toString())
          .filter(at -> carrier.security().level().meets(at.endpoint().security()))
          .filter(at -> admits(at.scope(), device))
          .map(
              at ->
                  new Request(
                      this,
                      provider,
                      device,
                      at.endpoint(),
                      acceptAt(at.port()),
                      new CompletableFuture<>()));
    };
  }

  /** Each port with who has it. */
  public Map<String, String> describePorts() {
    return ports.describe();
  }

  private CompletableFuture<Channel> open(
      Scope scope, Address device, Endpoint to, Channel.Acceptor acceptor) {
    CompletableFuture<Channel> lent = new CompletableFuture<>();
    L2capChannel.Acceptor taker =
        channel -> {
          L2capEnd end = endOf(channel, scope);
          lent.complete(offer(end, scope, acceptor));
          return end;
        };
    CompletableFuture<?> opening =
        switch (to.protocol()) {
          case Endpoint.L2CAP -> l2cap.connect(device, classic(to, taker));
          case Endpoint.LE -> onSecureLink(device, to, link -> l2cap.connect(link, le(to, taker)));
          default -> {
            providers.use(to.protocol(), scope);
            Consumer<OpenChannel> provided =
                end -> {
                  if (lent.isDone()) {
                    end.drop(new BluetoothException(Reason.TIMEOUT, "it came too late"));
                  } else {
                    lent.complete(offer(end, scope, acceptor));
                  }
                };
            yield providers
                .running(to.protocol())
                .thenCompose(unused -> onSecureLink(device, to, link -> ask(link, to, provided)));
          }
        };
    Futures.onFailure(opening, lent::completeExceptionally);
    return lent.copy();
  }

  private <T> CompletableFuture<T> onSecureLink(
      Address device, Endpoint to, Function<Link, CompletableFuture<T>> then) {
    return links
        .connect(device, to.bearer())
        .thenCompose(
            link -> links.secure(link, to.security()).thenCompose(unused -> then.apply(link)));
  }

  /** The provider may have been updated while the link was made. */
  private CompletableFuture<Void> ask(Link link, Endpoint to, Consumer<OpenChannel> provided) {
    Address device = link.address();
    CompletableFuture<Void> answered =
        providers
            .running(to.protocol())
            .thenCompose(provider -> Request.send(this, provider, device, to, provided));
    return controller
        .stack()
        .deadline(answered, PROVIDER_LIMIT, "the provider of " + to.protocol());
  }

  /** A provider looks its listeners up, so only L2CAP has to be told. */
  private Registration openPort(Endpoint at) {
    String port = at.toString();
    L2capChannel.Acceptor acceptor =
        new L2capChannel.Acceptor() {
          @Override
          public L2capChannel.Listener opened(L2capChannel channel) {
            Optional<Ports.Listener> listener = ports.at(port);
            if (listener.isEmpty()) {
              controller.stack().execute(channel::close);
              return packet -> {};
            }
            L2capEnd end = endOf(channel, listener.get().scope());
            acceptAt(port).accept(end);
            return end;
          }

          @Override
          public Optional<BluetoothException> refusal(Address device) {
            return ports.at(port).flatMap(listener -> listener.scope().refusal(device));
          }
        };
    return switch (at.protocol()) {
      case Endpoint.L2CAP -> l2cap.listen(classic(at, acceptor));
      case Endpoint.LE -> l2cap.listen(le(at, acceptor));
      case Endpoint.FIXED -> l2cap.listenFixed(Bearer.LE, at.place(), acceptor);
      default -> () -> {};
    };
  }

  private Consumer<OpenChannel> acceptAt(String port) {
    return channel -> {
      channel.port = Optional.of(port);
      offerAgain(channel);
      if (channel.holder() == null) {
        channel.drop(new BluetoothException(Reason.REFUSED, "nobody listens at " + port));
      }
    };
  }

  /** On any thread. A refusal is reported. */
  private boolean admits(Scope listener, Address device) {
    Optional<BluetoothException> refusal = listener.refusal(device);
    refusal.ifPresent(
        cause -> controller.stack().execute(() -> controller.turnedAway(device, cause)));
    return refusal.isEmpty();
  }

  /** On the stack thread: gives the channel to a profile that has not seen it. */
  private Channel offer(OpenChannel channel, Scope scope, Channel.Acceptor acceptor) {
    ScopedChannel view = adopt(scope, channel);
    scope.toProfile(() -> view.announce(acceptor));
    view.takeOver();
    return view;
  }

  private L2capEnd endOf(L2capChannel channel, Scope scope) {
    return new L2capEnd(channel, controller.stack(), media, scope.thread.budget);
  }

  private static L2cap.Service classic(Endpoint at, L2capChannel.Acceptor acceptor) {
    return new L2cap.Service(at.place(), at.mtu(), at.security(), at.isReliable(), acceptor);
  }

  private static L2cap.LeService le(Endpoint at, L2capChannel.Acceptor acceptor) {
    return new L2cap.LeService(at.place(), at.mtu(), at.security(), acceptor);
  }
}

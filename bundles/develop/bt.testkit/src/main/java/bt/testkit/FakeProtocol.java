package bt.testkit;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.profile.Channel;
import bt.api.profile.Endpoint;
import bt.api.profile.Profile;
import bt.api.protocol.ChannelProvider;
import bt.api.protocol.ChannelRequest;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Lets a test play the profiles above a {@link ChannelProvider}. The provider's end of a channel is
 * a {@link FakeChannel} whose "peer" is the profile.
 */
public final class FakeProtocol {
  private final FakeStack stack;
  private final Map<Integer, Endpoint> listeners = new HashMap<>();
  private final Deque<FakeChannel> accepted = new ArrayDeque<>();
  private @Nullable FakeProfileContext context;

  public FakeProtocol(FakeStack stack) {
    this.stack = stack;
  }

  /** The provider as something that the stack can start, or swap to. */
  public Profile running(ChannelProvider provider) {
    return started -> {
      context = (FakeProfileContext) started;
      return provider.start(started, (place, carrier) -> listener(place, carrier.peer()));
    };
  }

  public void listen(Endpoint endpoint) {
    listeners.put(endpoint.place(), endpoint);
  }

  public void stopListening(int place) {
    listeners.remove(place);
  }

  /** The oldest channel that a listener has been given, if any. */
  public Optional<FakeChannel> takeAccepted() {
    stack.settle();
    return Optional.ofNullable(accepted.poll());
  }

  /** A profile asks for a channel. */
  public CompletableFuture<FakeChannel> connect(Address device, Endpoint endpoint) {
    FakeProfileContext provider = Objects.requireNonNull(context);
    return provider.call(
        () -> {
          Request request = new Request(this, device, endpoint, new CompletableFuture<>());
          ((ChannelProvider.Running) provider.running()).connect(request);
          return request.result();
        });
  }

  private Optional<ChannelRequest> listener(int place, Address device) {
    CompletableFuture<FakeChannel> result = new CompletableFuture<>();
    result.thenAccept(accepted::add);
    return Optional.ofNullable(listeners.get(place))
        .map(endpoint -> new Request(this, device, endpoint, result));
  }

  private record Request(
      FakeProtocol owner, Address device, Endpoint endpoint, CompletableFuture<FakeChannel> result)
      implements ChannelRequest {
    @Override
    public Channel open(Channel carrier, int mtu, Channel.Handler handler) {
      FakeProfileContext provider = ((FakeChannel) carrier).listener().owner();
      FakeLoans.Listener end = new FakeLoans.Listener(provider, endpoint, channel -> handler);
      FakeChannel channel = owner.stack.peer(device).newChannel(end, endpoint.mtu());
      channel.becomeProvidersEnd(mtu);
      result.complete(channel);
      return channel;
    }

    @Override
    public void refuse(BluetoothException cause) {
      result.completeExceptionally(cause);
    }
  }
}

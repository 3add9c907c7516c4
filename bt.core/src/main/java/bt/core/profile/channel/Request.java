package bt.core.profile.channel;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.profile.Channel;
import bt.api.profile.Endpoint;
import bt.api.protocol.ChannelRequest;
import bt.core.profile.scope.Scope;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/**
 * A channel that a provider may open.
 *
 * @param taker gets the profile's end, on the stack thread
 */
record Request(
    Channels channels,
    Scope provider,
    Address device,
    Endpoint endpoint,
    Consumer<OpenChannel> taker,
    CompletableFuture<Void> answered)
    implements ChannelRequest {
  /** On the stack thread: asks a provider for a channel. Completes there, after the taker. */
  static CompletableFuture<Void> send(
      Channels channels,
      Channels.Provider provider,
      Address device,
      Endpoint to,
      Consumer<OpenChannel> taker) {
    Scope scope = provider.scope();
    Request request = new Request(channels, scope, device, to, taker, new CompletableFuture<>());
    return scope.thread.stack.adopt(
        scope.call(
            () -> {
              provider.protocol().connect(request);
              return request.answered;
            }));
  }

  @Override
  public Channel open(Channel carrier, int mtu, Channel.Handler handler) {
    ProvidedEnd end =
        new ProvidedEnd(
            ((ScopedChannel) carrier).channel, provider.thread.stack, endpoint.mtu(), mtu);
    ScopedChannel view = channels.adopt(provider, end);
    view.announce(same -> handler);
    provider.onStack(
        () -> {
          view.takeOver();
          taker.accept(end.other);
        });
    answered.complete(null);
    return view;
  }

  @Override
  public void refuse(BluetoothException cause) {
    answered.completeExceptionally(cause);
  }
}

package bt.core.link;

import bt.api.BluetoothException.Reason;
import bt.core.runtime.Futures;
import bt.hci.packet.HciEvent;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import java.util.function.Function;

/** What a layer keeps for each link until it closes, and the way from an event to it. */
public final class PerLink<S> {
  private final Controller controller;
  private final Links links;
  private final Map<Link, S> states = new HashMap<>();

  public PerLink(Controller controller, Links links) {
    this.controller = controller;
    this.links = links;
  }

  public void put(Link link, S state) {
    states.put(link, state);
    link.onClose(cause -> states.remove(link));
  }

  public Optional<S> find(Link link) {
    return Optional.ofNullable(states.get(link));
  }

  /** Fails if the link has ended. */
  public CompletableFuture<Void> ask(Link link, Function<S, CompletableFuture<Void>> request) {
    return find(link)
        .map(request)
        .orElseGet(() -> Futures.failed(Reason.DISCONNECTED, "the link has ended"));
  }

  /** Handles the events of a type, but for those about a link that has no state here. */
  public <E extends HciEvent & HciEvent.OfLink> void on(Class<E> type, BiConsumer<S, E> handler) {
    controller.on(
        type,
        event ->
            links
                .find(event.handle())
                .flatMap(this::find)
                .ifPresent(state -> handler.accept(state, event)));
  }
}

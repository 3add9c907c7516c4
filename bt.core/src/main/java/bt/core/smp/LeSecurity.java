package bt.core.smp;

import bt.api.Bearer;
import bt.api.BluetoothException.Reason;
import bt.api.SecurityLevel;
import bt.core.l2cap.L2cap;
import bt.core.le.OwnIdentity;
import bt.core.link.Controller;
import bt.core.link.Link;
import bt.core.link.Links;
import bt.core.runtime.Futures;
import bt.hci.host.Hci;
import bt.hci.packet.LeEvent;
import bt.hci.packet.SecurityEvent;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;

/** Pairs and encrypts LE links. It belongs to the stack thread. */
public final class LeSecurity {
  public static final int CHANNEL = 0x0006;

  private final Links links;
  private final Map<Link, LinkGuard> guards = new HashMap<>();

  public LeSecurity(Controller controller, Links links, L2cap l2cap, OwnIdentity identity) {
    this(controller, links, l2cap, identity, Secrets::load);
  }

  /** For tests whose pairings must be repeatable. */
  LeSecurity(
      Controller controller,
      Links links,
      L2cap l2cap,
      OwnIdentity identity,
      Callable<Secrets> randomness) {
    this.links = links;
    Bonds bonds = new Bonds(controller, links, identity);
    Backoff backoff = new Backoff(controller.stack());
    l2cap.listenFixed(
        Bearer.LE,
        CHANNEL,
        opened -> {
          SmpChannel channel = new SmpChannel(controller, links, opened);
          follow(opened.link(), new LinkGuard(bonds, backoff, randomness, channel));
          return channel;
        });
    Hci hci = controller.hci();
    hci.on(
        LeEvent.LeLongTermKeyRequest.class,
        event -> tell(event.handle(), encryption -> encryption.keyRequested(event)));
    hci.on(
        SecurityEvent.EncryptionChange.class,
        event ->
            tell(
                event.handle(), encryption -> encryption.changed(event.status(), event.enabled())));
    hci.on(
        SecurityEvent.EncryptionKeyRefreshComplete.class,
        event -> tell(event.handle(), encryption -> encryption.changed(event.status(), true)));
  }

  /** Raises the link's security to the level, with the stored bond or by pairing. */
  public CompletableFuture<Void> secure(Link link, SecurityLevel level) {
    return with(link, guard -> guard.secure(level));
  }

  /** Pairs over the link, and completes when the bond is on disk. */
  public CompletableFuture<Void> bond(Link link) {
    return with(link, LinkGuard::bond);
  }

  private void follow(Link link, LinkGuard guard) {
    guards.put(link, guard);
    link.onClose(cause -> guards.remove(link));
    guard.greet();
  }

  private void tell(int handle, Consumer<LeEncryption> event) {
    links.find(handle).map(guards::get).map(LinkGuard::encryption).ifPresent(event);
  }

  private CompletableFuture<Void> with(
      Link link, Function<LinkGuard, CompletableFuture<Void>> request) {
    LinkGuard guard = guards.get(link);
    return guard != null
        ? request.apply(guard)
        : Futures.failed(Reason.DISCONNECTED, "the link has ended");
  }
}

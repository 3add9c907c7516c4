package bt.core.smp;

import bt.api.Bearer;
import bt.api.SecurityLevel;
import bt.core.l2cap.L2cap;
import bt.core.le.OwnIdentity;
import bt.core.link.Controller;
import bt.core.link.Link;
import bt.core.link.Links;
import bt.core.link.PerLink;
import bt.hci.packet.LeEvent.LeLongTermKeyRequest;
import bt.hci.packet.SecurityEvent.EncryptionChange;
import bt.hci.packet.SecurityEvent.EncryptionKeyRefreshComplete;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;

/** Pairs and encrypts LE links. It belongs to the stack thread. */
public final class LeSecurity {
  public static final int CHANNEL = 0x0006;

  private final PerLink<LinkGuard> guards;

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
    guards = new PerLink<>(controller, links);
    Bonds bonds = new Bonds(controller, links, identity);
    RepeatedAttempts backoff = new RepeatedAttempts(controller.stack());
    l2cap.listenFixed(
        Bearer.LE,
        CHANNEL,
        opened -> {
          SmpChannel channel = new SmpChannel(controller, links, opened);
          LinkGuard guard = new LinkGuard(bonds, backoff, randomness, channel);
          guards.put(opened.link(), guard);
          guard.greet();
          return channel;
        });
    guards.on(LeLongTermKeyRequest.class, (guard, event) -> guard.encryption().keyRequested(event));
    guards.on(
        EncryptionChange.class,
        (guard, event) -> guard.encryption().changed(event.status(), event.enabled()));
    guards.on(
        EncryptionKeyRefreshComplete.class,
        (guard, event) -> guard.encryption().changed(event.status(), true));
  }

  /** Raises the link's security to the level, with the stored bond or by pairing. */
  public CompletableFuture<Void> secure(Link link, SecurityLevel level) {
    return guards.ask(link, guard -> guard.secure(level));
  }

  /** Pairs over the link, and completes when the bond is on disk. */
  public CompletableFuture<Void> bond(Link link) {
    return guards.ask(link, LinkGuard::bond);
  }
}

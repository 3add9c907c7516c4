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

  private final PerLink<LinkSecurityManager> managers;

  public LeSecurity(Controller controller, Links links, L2cap l2cap, OwnIdentity identity) {
    this(controller, links, l2cap, identity, PairingRandom::load);
  }

  /** For tests whose pairings must be repeatable. */
  LeSecurity(
      Controller controller,
      Links links,
      L2cap l2cap,
      OwnIdentity identity,
      Callable<PairingRandom> randomness) {
    managers = new PerLink<>(controller, links);
    Bonds bonds = new Bonds(controller, links, identity);
    RepeatedAttempts backoff = new RepeatedAttempts(controller.stack());
    l2cap.listenFixed(
        Bearer.LE,
        CHANNEL,
        opened -> {
          SmpChannel channel = new SmpChannel(controller, links, opened);
          LinkSecurityManager manager =
              new LinkSecurityManager(bonds, backoff, randomness, channel);
          managers.put(opened.link(), manager);
          manager.encryptIfBonded();
          return channel;
        });
    managers.on(
        LeLongTermKeyRequest.class, (manager, event) -> manager.encryption().keyRequested(event));
    managers.on(
        EncryptionChange.class,
        (manager, event) -> manager.encryption().changed(event.status(), event.enabled()));
    managers.on(
        EncryptionKeyRefreshComplete.class,
        (manager, event) -> manager.encryption().changed(event.status(), true));
  }

  /** Raises the link's security to the level, with the stored bond or by pairing. */
  public CompletableFuture<Void> secure(Link link, SecurityLevel level) {
    return managers.ask(link, manager -> manager.secure(level));
  }

  /** Pairs over the link, and completes when the bond is on disk. */
  public CompletableFuture<Void> bond(Link link) {
    return managers.ask(link, LinkSecurityManager::bond);
  }
}

package bt.core.le;

import bt.api.Alarm;
import bt.core.link.Controller;
import bt.core.runtime.Futures;
import bt.hci.host.Hci;
import bt.hci.packet.LeAddress;
import bt.hci.packet.LeLinkControl;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;

/** The address that we use on the air: our identity or, with privacy, one that keeps changing. */
final class OwnAddress {
  /** Core 5.4, Vol 3, Part C, appendix A. */
  static final Duration ROTATION = Duration.ofMinutes(15);

  private final Hci hci;
  private final OwnIdentity identity;
  private final Alarm timer;
  private final Runnable changed;
  private LeAddress current;
  private boolean privacy;
  private boolean due;

  OwnAddress(Controller controller, OwnIdentity identity, Runnable changed) {
    this.hci = controller.hci();
    this.identity = identity;
    this.changed = changed;
    this.timer = new Alarm(controller.stack(), this::expire);
    this.current = identity.address();
    this.due = current.random();
    controller.onGone(cause -> timer.cancel());
  }

  LeAddress current() {
    return current;
  }

  boolean isIdentity() {
    return current.equals(identity.address());
  }

  void setPrivacy(boolean wanted) {
    due |= wanted != privacy;
    privacy = wanted;
  }

  /** Whether the current address may go on the air: never our identity while privacy is wanted. */
  boolean isUsable() {
    return !(due && isIdentity() && (privacy || current.random()));
  }

  boolean isDue() {
    return due;
  }

  /**
   * Takes the next address. Controllers allow it only while nothing scans, advertises or connects.
   */
  CompletableFuture<Void> renew() {
    boolean asPrivate = privacy;
    LeAddress next =
        asPrivate
            ? new LeAddress(new PrivateAddresses(identity.key()).generate(new SecureRandom()), true)
            : identity.address();
    CompletableFuture<?> set =
        next.random() ? hci.send(LeLinkControl.leSetRandomAddress(next.address())) : Futures.done();
    return set.thenRun(
        () -> {
          current = next;
          due = asPrivate != privacy;
          timer.cancel();
          if (asPrivate) {
            timer.set(ROTATION);
          }
        });
  }

  private void expire() {
    due = true;
    changed.run();
  }
}

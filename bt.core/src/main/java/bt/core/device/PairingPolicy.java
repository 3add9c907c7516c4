package bt.core.device;

import bt.api.Address;
import bt.api.Alarm;
import bt.api.Bearer;
import bt.api.Scheduler;
import bt.core.runtime.Futures;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** Who may pair: devices that we asked to, and anyone while the pairing window is open. */
public final class PairingPolicy {
  /** With this many bonded devices, only those that we ask may join them. */
  public static final int BOND_LIMIT = 1024;

  private record Invitation(Address device, Bearer bearer) {}

  private final Alarm closing;
  private final Runnable windowChanged;
  private final List<Invitation> invited = new ArrayList<>();

  public PairingPolicy(Scheduler scheduler, Runnable windowChanged) {
    this.closing = new Alarm(scheduler, windowChanged);
    this.windowChanged = windowChanged;
  }

  /** Opens the window for the time, or closes it if that is zero. */
  public void openWindow(Duration length) {
    if (length.compareTo(Duration.ZERO) > 0) {
      closing.set(length);
    } else {
      closing.cancel();
    }
    windowChanged.run();
  }

  public boolean isWindowOpen() {
    return closing.isSet();
  }

  /** Lets the device pair on the bearer for as long as an operation of ours runs. */
  public <T> CompletableFuture<T> inviting(
      Address device, Bearer bearer, Supplier<CompletableFuture<T>> operation) {
    Invitation invitation = new Invitation(device, bearer);
    invited.add(invitation);
    return Futures.tidied(Futures.attempt(operation), () -> invited.remove(invitation));
  }

  public boolean isInvited(Address device, Bearer bearer) {
    return invited.contains(new Invitation(device, bearer));
  }

  public boolean allows(Address device, Bearer bearer) {
    return isWindowOpen() || isInvited(device, bearer);
  }
}

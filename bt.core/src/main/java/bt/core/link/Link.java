package bt.core.link;

import bt.api.Address;
import bt.api.Bearer;
import bt.api.BluetoothException;
import bt.api.Registration;
import bt.api.SecurityLevel;
import bt.hci.host.AclLink;
import bt.hci.packet.HciException;
import bt.hci.packet.Status;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One ACL connection. It changes on the stack thread, and goes inert when it closes. */
public final class Link {

  private final int handle;
  private final AclLink acl;
  private final List<Consumer<BluetoothException>> closeListeners = new CopyOnWriteArrayList<>();
  private final List<Runnable> securityListeners = new CopyOnWriteArrayList<>();
  private final @Nullable LinkAddresses addresses;
  private final Consumer<Link> usageChanged;
  private final List<CompletableFuture<Void>> idleWaiters = new ArrayList<>();
  private @Nullable BluetoothException closed;
  private boolean central;
  private Address address;
  private SecurityProperties security = SecurityProperties.NONE;
  private int users;

  Link(
      Address address,
      @Nullable LinkAddresses addresses,
      int handle,
      boolean central,
      AclLink acl,
      Consumer<Link> usageChanged) {
    this.address = address;
    this.addresses = addresses;
    this.handle = handle;
    this.central = central;
    this.acl = acl;
    this.usageChanged = usageChanged;
  }

  /** The peer's identity, as far as it is known. */
  public Address address() {
    return address;
  }

  public Bearer bearer() {
    return addresses == null ? Bearer.CLASSIC : Bearer.LE;
  }

  public int handle() {
    return handle;
  }

  public AclLink acl() {
    return acl;
  }

  public boolean isCentral() {
    return central;
  }

  public boolean isOpen() {
    return closed == null;
  }

  /** Whether it has closed for any of these reasons. */
  public boolean endedWith(Status... reasons) {
    return closed != null
        && HciException.has(Objects.requireNonNullElse(closed.getCause(), closed), reasons);
  }

  /** Whether it is encrypted with a key that is long enough. */
  public boolean isEncrypted() {
    return security.level() != SecurityLevel.OPEN;
  }

  /** For LE links only. */
  public LinkAddresses addresses() {
    return Objects.requireNonNull(addresses, "not an LE link");
  }

  public SecurityProperties security() {
    return security;
  }

  public void setSecurity(SecurityProperties next) {
    if (!next.equals(security)) {
      security = next;
      securityListeners.forEach(Runnable::run);
    }
  }

  /** Calls back when the security or the peer's address has changed. */
  public Registration onSecurityChange(Runnable listener) {
    securityListeners.add(listener);
    return () -> securityListeners.remove(listener);
  }

  /** Keeps the link from being dropped as idle until the result is closed. */
  public Registration use() {
    AtomicBoolean held = new AtomicBoolean(true);
    users++;
    usageChanged.accept(this);
    return () -> {
      if (held.getAndSet(false)) {
        users--;
        usageChanged.accept(this);
        tellIfIdle();
      }
    };
  }

  /** Completes when nothing uses the link. */
  public CompletableFuture<Void> whenIdle() {
    CompletableFuture<Void> idle = new CompletableFuture<>();
    idleWaiters.add(idle);
    tellIfIdle();
    return idle;
  }

  /** Calls back with the cause when the link closes, or at once if it has. */
  public Registration onClose(Consumer<BluetoothException> listener) {
    if (closed != null) {
      listener.accept(closed);
      return () -> {};
    }
    closeListeners.add(listener);
    return () -> closeListeners.remove(listener);
  }

  /** Keeps the link in use until the future completes, and fails it if the link closes first. */
  public <T> CompletableFuture<T> during(CompletableFuture<T> work) {
    Registration use = use();
    Registration watch = onClose(work::completeExceptionally);
    work.whenComplete(
        (value, failure) -> {
          watch.close();
          use.close();
        });
    return work;
  }

  @Override
  public String toString() {
    String role = central ? "central" : "peripheral";
    String encryption =
        isEncrypted()
            ? "encrypted with a key of " + security.keySize() + " bytes"
            : "not encrypted";
    return "%s %s, handle %d, %s, %s".formatted(bearer(), address, handle, role, encryption);
  }

  boolean isIdle() {
    return users == 0;
  }

  void setCentral(boolean central) {
    this.central = central;
  }

  void setAddress(Address identity) {
    address = identity;
    securityListeners.forEach(Runnable::run);
  }

  void close(BluetoothException cause) {
    closed = cause;
    closeListeners.forEach(listener -> listener.accept(cause));
    closeListeners.clear();
  }

  private void tellIfIdle() {
    while (isIdle() && !idleWaiters.isEmpty()) {
      idleWaiters.remove(0).complete(null);
    }
  }
}

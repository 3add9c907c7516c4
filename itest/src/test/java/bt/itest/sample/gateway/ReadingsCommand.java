package bt.itest.sample.gateway;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.Uuids;
import bt.api.command.Command;
import bt.api.command.Invocation;
import bt.api.gatt.GattSubscription;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.osgi.framework.BundleContext;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import picocli.CommandLine;

/** {@code bt readings}: subscribes to sensors for good, and waits for a new value from each. */
@Component(immediate = true, property = Command.NAME + "=readings")
@CommandLine.Command(description = "Wait for a new reading from each sensor, and count all so far.")
public final class ReadingsCommand implements Command {
  public static final UUID READING = Uuids.of(0xFFF1);

  private static final int PATIENCE_SECONDS = 90;

  private final BundleContext context;
  private final Map<Address, Subscription> subscriptions = new ConcurrentHashMap<>();
  private final AtomicLong total = new AtomicLong();

  @CommandLine.Parameters private List<String> sensors = new ArrayList<>();

  @Activate
  public ReadingsCommand(BundleContext context) {
    this.context = context;
  }

  @Override
  public void run(Invocation invocation) throws InterruptedException {
    sensors.forEach(
        sensor -> subscriptions.computeIfAbsent(Address.parse(sensor), this::subscribe));
    subscriptions.values().forEach(subscription -> subscription.values.drainPermits());
    for (Subscription subscription : subscriptions.values()) {
      if (!subscription.values.tryAcquire(PATIENCE_SECONDS, TimeUnit.SECONDS)) {
        throw new BluetoothException(
            BluetoothException.Reason.TIMEOUT, subscription.device + " is silent");
      }
    }
    invocation.print(total.toString());
  }

  private Subscription subscribe(Address device) {
    Subscription subscription = new Subscription(device);
    context.registerService(GattSubscription.class, subscription, null);
    return subscription;
  }

  private final class Subscription implements GattSubscription {
    private final Address device;
    private final Semaphore values = new Semaphore(0);

    Subscription(Address device) {
      this.device = device;
    }

    @Override
    public Address device() {
      return device;
    }

    @Override
    public UUID characteristic() {
      return READING;
    }

    @Override
    public void received(byte[] value) {
      total.incrementAndGet();
      values.release();
    }
  }
}

package bt.itest.sample.load;

import static java.nio.charset.StandardCharsets.UTF_8;

import bt.api.Address;
import bt.api.Uuids;
import bt.api.adapter.Adapter;
import bt.api.gatt.Access;
import bt.api.gatt.Characteristic;
import bt.api.gatt.GattService;
import bt.api.gatt.GattSubscription;
import bt.api.le.Advertisement;
import bt.api.le.AdvertisingData;
import bt.api.le.ScanListener;
import java.io.BufferedReader;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.nio.ByteBuffer;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.osgi.framework.BundleContext;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;

/**
 * The application of the LE benchmarks. It obeys lines on the stack's standard input, as {@code
 * itest/ble-host/load.js} does, and answers on its standard output.
 */
@Component(service = {})
public final class Load {
  /** The bytes in a notification, which begin with its number. */
  public static final int SIZE = 244;

  /** It says "received COUNT" after every so many notifications or scan reports. */
  public static final int STEP = 500;

  private static final UUID SERVICE = Uuids.of(0xFFF0);
  private static final UUID VALUES = Uuids.of(0xFFF1);

  private final Characteristic values =
      Characteristic.builder(VALUES).notifying(Access.OPEN).build();
  private final AtomicInteger count = new AtomicInteger();
  private final BundleContext context;

  /** Not System.out, which the stack turns into its log. */
  private final PrintStream out =
      new PrintStream(new FileOutputStream(FileDescriptor.out), true, UTF_8);

  @Activate
  public Load(BundleContext context) {
    this.context = context;
    BufferedReader input = new BufferedReader(new InputStreamReader(System.in, UTF_8));
    Thread thread =
        new Thread(() -> input.lines().forEach(line -> obey(line.split(" ", -1))), "load");
    thread.setDaemon(true);
    thread.start();
  }

  private void obey(String[] words) {
    switch (words[0]) {
      case "serve" -> serve();
      case "subscribe" -> subscribe(Address.parse(words[1]));
      case "send" ->
          send(Integer.parseInt(words[1]), Integer.parseInt(words[2]), Integer.parseInt(words[3]));
      case "scan" -> scan();
      case "heap" -> heap();
      default -> throw new IllegalArgumentException(words[0]);
    }
  }

  private void serve() {
    context.registerService(GattService.class, GattService.of(SERVICE, values), null);
    Advertisement advertisement =
        new Advertisement() {
          @Override
          public AdvertisingData data() {
            return AdvertisingData.EMPTY;
          }

          @Override
          public void started(Adapter adapter, Address address) {
            out.println("serving " + address);
          }
        };
    context.registerService(Advertisement.class, advertisement, null);
  }

  private void subscribe(Address sender) {
    GattSubscription subscription =
        new GattSubscription() {
          @Override
          public Address device() {
            return sender;
          }

          @Override
          public UUID characteristic() {
            return VALUES;
          }

          @Override
          public void subscribed() {
            out.println("subscribed");
          }

          @Override
          public void received(byte[] value) {
            if (value.length == SIZE && ByteBuffer.wrap(value).getInt() == count.get()) {
              countOne();
            }
          }
        };
    context.registerService(GattSubscription.class, subscription, null);
  }

  /** Waits until the stack has taken each batch, and then for the pause. */
  private void send(int batches, int batchSize, int pauseMillis) {
    ByteBuffer value = ByteBuffer.allocate(SIZE);
    for (int batch = 0; batch < batches; batch++) {
      for (int left = batchSize; left > 0; left--) {
        CompletableFuture<Void> taken =
            values.send(value.putInt(0, count.getAndIncrement()).array());
        if (left == 1) {
          taken.join();
        }
      }
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(pauseMillis));
    }
  }

  private void scan() {
    ScanListener listener =
        (adapter, report) -> {
          if (report.data().name().isPresent()) {
            countOne();
          }
        };
    context.registerService(ScanListener.class, listener, null);
  }

  private void countOne() {
    if (count.incrementAndGet() % STEP == 0) {
      out.println("received " + count);
    }
  }

  private void heap() {
    System.gc();
    long used = Runtime.getRuntime().totalMemory() - Runtime.getRuntime().freeMemory();
    out.println("heap " + used);
  }
}

package bt.console.command.gatt;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.command.Invocation;
import bt.api.gatt.GattClient;
import bt.api.gatt.GattSubscription;
import bt.api.gatt.Property;
import bt.api.gatt.RemoteCharacteristic;
import bt.console.command.CallbackQueue;
import bt.console.command.Numbers;
import bt.console.command.RunTime;
import bt.console.command.UuidText;
import java.util.Collections;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import picocli.CommandLine;
import picocli.CommandLine.Option;

/** {@code bt gatt subscribe}. */
@CommandLine.Command(
    name = "subscribe",
    description = "Print each value that a characteristic sends, through lost links too.")
final class GattSubscribe extends CharacteristicCommand {
  /** Failures that trying again will not cure. */
  private static final Set<Reason> FINAL =
      Set.of(Reason.REFUSED, Reason.UNSUPPORTED, Reason.INVALID);

  @Option(
      names = "--count",
      paramLabel = "N",
      converter = Count.class,
      description = "End after this many values.")
  long count = Long.MAX_VALUE;

  @CommandLine.Mixin RunTime time = new RunTime();

  private long printed;
  private boolean hasSubscribed;

  @Override
  void use(Invocation invocation, GattClient client, RemoteCharacteristic found)
      throws InterruptedException {
    String label = UuidText.label(uuid);
    if (Collections.disjoint(found.properties(), Set.of(Property.NOTIFY, Property.INDICATE))) {
      throw new BluetoothException(
          Reason.UNSUPPORTED, label + " neither notifies nor indicates; see 'bt gatt list'");
    }
    CallbackQueue queue = new CallbackQueue(invocation);
    invocation.publish(
        GattSubscription.class, subscription(invocation, queue, found.value().device()));
    try {
      queue.run(time.length(), () -> printed >= count);
    } catch (InterruptedException e) {
      // That is how this command ends.
      return;
    } finally {
      queue.reportLoss();
    }
    if (!hasSubscribed && printed == 0) {
      throw new BluetoothException(
          Reason.TIMEOUT,
          "could not subscribe to " + label + " in " + time.length().toSeconds() + " s");
    }
  }

  private GattSubscription subscription(Invocation invocation, CallbackQueue queue, Address peer) {
    return new GattSubscription() {
      @Override
      public Address device() {
        return peer;
      }

      @Override
      public UUID characteristic() {
        return uuid;
      }

      @Override
      public Optional<UUID> service() {
        return Optional.ofNullable(service);
      }

      @Override
      public void received(byte[] value) {
        queue.offer(
            () -> {
              print(invocation, value, StandardValues.line(uuid, value));
              printed++;
            });
      }

      @Override
      public void subscribed() {
        queue.post(
            () -> {
              hasSubscribed = true;
              invocation.note("subscribed to " + UuidText.label(uuid));
            });
      }

      @Override
      public void interrupted(BluetoothException cause) {
        queue.post(
            () -> {
              if (FINAL.contains(cause.reason())) {
                throw cause;
              }
              invocation.note(cause.getMessage() + "; waiting to subscribe again");
            });
      }
    };
  }

  static final class Count implements CommandLine.ITypeConverter<Long> {
    @Override
    public Long convert(String text) {
      return (long) Numbers.parse(text, "values", 1, 999_999_999);
    }
  }
}

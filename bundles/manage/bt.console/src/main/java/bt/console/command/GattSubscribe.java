package bt.console.command;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.command.Command;
import bt.api.command.Invocation;
import bt.api.gatt.GattClient;
import bt.api.gatt.GattSubscription;
import bt.api.gatt.Property;
import bt.api.gatt.RemoteCharacteristic;
import java.time.Duration;
import java.util.Collections;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code bt gatt subscribe}. */
@CommandLine.Command(
    name = "subscribe",
    description = "Print each value that a characteristic sends, through lost links too.")
final class GattSubscribe implements Command {
  /** Failures that trying again will not cure. */
  private static final Set<Reason> FINAL =
      Set.of(Reason.REFUSED, Reason.UNSUPPORTED, Reason.INVALID);

  @Mixin GattTarget target = new GattTarget();
  @Mixin JsonOption json = new JsonOption();
  @Mixin PairingOptions pairing = new PairingOptions();

  @Option(
      names = "--count",
      paramLabel = "N",
      converter = Count.class,
      description = "End after this many values.")
  long count = Long.MAX_VALUE;

  @Option(
      names = "--seconds",
      paramLabel = "N",
      converter = Seconds.OfStream.class,
      description = "End after this long. Default: when interrupted.")
  Duration length = Seconds.NO_END;

  private long printed;
  private boolean hasSubscribed;

  @Override
  public void run(Invocation invocation) throws InterruptedException {
    GattClient client = GattTarget.client(invocation);
    pairing.throughout(invocation, () -> follow(invocation, target.find(invocation, client)));
  }

  private void follow(Invocation invocation, RemoteCharacteristic characteristic)
      throws InterruptedException {
    String label = UuidText.label(target.uuid);
    if (Collections.disjoint(
        characteristic.properties(), Set.of(Property.NOTIFY, Property.INDICATE))) {
      throw new BluetoothException(
          Reason.UNSUPPORTED, label + " neither notifies nor indicates; see 'bt gatt list'");
    }
    Inbox inbox = new Inbox(invocation);
    invocation.publish(
        GattSubscription.class, new Follower(invocation, inbox, characteristic.value().device()));
    try {
      inbox.run(length, () -> printed >= count);
    } catch (InterruptedException e) {
      // That is how this command ends.
      return;
    } finally {
      inbox.reportLoss();
    }
    if (!hasSubscribed && printed == 0) {
      throw new BluetoothException(
          Reason.TIMEOUT, "could not subscribe to " + label + " in " + length.toSeconds() + " s");
    }
  }

  private final class Follower implements GattSubscription {
    private final Invocation invocation;
    private final Inbox inbox;
    private final Address device;

    Follower(Invocation invocation, Inbox inbox, Address device) {
      this.invocation = invocation;
      this.inbox = inbox;
      this.device = device;
    }

    @Override
    public Address device() {
      return device;
    }

    @Override
    public UUID characteristic() {
      return target.uuid;
    }

    @Override
    public Optional<UUID> service() {
      return Optional.ofNullable(target.service);
    }

    @Override
    public void received(byte[] value) {
      inbox.offer(
          () -> {
            target.print(invocation, json, value);
            printed++;
          });
    }

    @Override
    public void subscribed() {
      inbox.post(
          () -> {
            hasSubscribed = true;
            invocation.note("subscribed to " + UuidText.label(target.uuid));
          });
    }

    @Override
    public void interrupted(BluetoothException cause) {
      inbox.post(
          () -> {
            if (FINAL.contains(cause.reason())) {
              throw cause;
            }
            invocation.note(cause.getMessage() + "; waiting to subscribe again");
          });
    }
  }

  static final class Count implements CommandLine.ITypeConverter<Long> {
    @Override
    public Long convert(String text) {
      return (long) Numbers.parse(text, "values", 1, 999_999_999);
    }
  }
}

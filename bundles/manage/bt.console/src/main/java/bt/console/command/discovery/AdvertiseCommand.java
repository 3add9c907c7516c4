package bt.console.command.discovery;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.adapter.Adapter;
import bt.api.command.Command;
import bt.api.command.Invocation;
import bt.api.le.Advertisement;
import bt.api.le.AdvertisingData;
import bt.console.command.AdapterWait;
import bt.console.command.CallbackQueue;
import bt.console.command.HexText;
import bt.console.command.Numbers;
import bt.console.command.RunTime;
import bt.console.command.UuidText;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ServiceScope;
import picocli.CommandLine;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;
import picocli.CommandLine.TypeConversionException;

/** {@code bt advertise}. */
@Component(
    scope = ServiceScope.PROTOTYPE,
    property = {Command.NAME + "=advertise", Command.RIGHT + "=use"})
@CommandLine.Command(
    description = {
      "Advertise on LE until interrupted.",
      "A line on standard error says when it is on the air."
    })
public final class AdvertiseCommand implements Command {
  @Spec CommandSpec spec = CommandSpec.create();

  @Option(
      names = "--name",
      paramLabel = "NAME",
      description = "The name, or '' for none. Default: the adapter's.")
  @Nullable String name;

  @Option(
      names = "--service",
      paramLabel = "UUID",
      split = ",",
      converter = UuidText.class,
      description = "Services to list, by UUID or name.")
  Set<UUID> services = new LinkedHashSet<>();

  @Option(
      names = "--service-data",
      paramLabel = "UUID=HEX",
      converter = {UuidText.class, Bytes.class},
      description = "A service's data.")
  Map<UUID, Value> serviceData = new LinkedHashMap<>();

  @Option(
      names = "--manufacturer-data",
      paramLabel = "COMPANY=HEX",
      converter = {Company.class, Bytes.class},
      description = "A company's data. Its identifier is in hex; 0xffff is for tests.")
  Map<Integer, Value> manufacturerData = new LinkedHashMap<>();

  @Option(names = "--non-connectable", description = "Be a beacon that takes no connections.")
  boolean beacon;

  @Option(
      names = "--interval",
      paramLabel = "MS",
      converter = Interval.class,
      description = "Milliseconds between packets, from 20 to 10240. Default: 100.")
  Duration interval = Duration.ofMillis(100);

  @CommandLine.Mixin RunTime time = new RunTime();

  private boolean hasStarted;

  @Override
  public void run(Invocation invocation) throws InterruptedException {
    AdvertisingData fields = fields();
    Adapter adapter = AdapterWait.on(invocation, "advertise");
    AdvertLayout layout =
        AdvertLayout.of(fields, name == null ? adapter.status().name() : name, !beacon);
    CallbackQueue queue = new CallbackQueue(invocation);
    invocation.publish(Advertisement.class, advertisement(invocation, queue, layout));
    queue.run(Numbers.NO_END, () -> hasStarted);
    try {
      queue.run(time.length(), () -> false);
    } catch (InterruptedException e) {
      // That is how this command ends.
    }
  }

  private AdvertisingData fields() {
    try {
      AdvertisingData fields = AdvertisingData.EMPTY.withServices(services.toArray(UUID[]::new));
      for (Map.Entry<UUID, Value> each : serviceData.entrySet()) {
        fields = fields.withServiceData(each.getKey(), each.getValue().bytes());
      }
      for (Map.Entry<Integer, Value> each : manufacturerData.entrySet()) {
        fields = fields.withManufacturerData(each.getKey(), each.getValue().bytes());
      }
      return fields;
    } catch (IllegalArgumentException tooLong) {
      throw new ParameterException(spec.commandLine(), tooLong.getMessage(), tooLong);
    }
  }

  private Advertisement advertisement(
      Invocation invocation, CallbackQueue queue, AdvertLayout layout) {
    return new Advertisement() {
      @Override
      public AdvertisingData data() {
        return layout.data();
      }

      @Override
      public AdvertisingData scanResponse() {
        return layout.scanResponse();
      }

      @Override
      public boolean isConnectable() {
        return !beacon;
      }

      @Override
      public Duration interval() {
        return interval;
      }

      @Override
      public void started(Adapter adapter, Address address) {
        queue.post(
            () -> {
              hasStarted = true;
              String named = layout.name().map(sent -> " (" + sent + ")").orElse("");
              invocation.note("advertising as " + address + named);
            });
      }

      @Override
      public void failed(Adapter adapter, BluetoothException cause) {
        queue.post(
            () -> {
              if (!hasStarted) {
                throw cause;
              }
              invocation.note(cause.getMessage() + "; waiting to advertise again");
            });
      }
    };
  }

  /** Picocli would take a bare array for several values. */
  record Value(byte[] bytes) {}

  static final class Bytes implements ITypeConverter<Value> {
    @Override
    public Value convert(String text) {
      return new Value(HexText.parse(text));
    }
  }

  static final class Company implements ITypeConverter<Integer> {
    /** A bare 76 is refused, as it could be decimal. */
    @Override
    public Integer convert(String text) {
      if (!text.matches("0[xX]\\p{XDigit}{1,4}|\\p{XDigit}{4}")) {
        throw new TypeConversionException(
            "'%s' is not a company identifier in hex, such as 0xffff".formatted(text));
      }
      return Integer.parseInt(text.replaceFirst("0[xX]", ""), 16);
    }
  }

  static final class Interval implements ITypeConverter<Duration> {
    @Override
    public Duration convert(String text) {
      return Duration.ofMillis(Numbers.parse(text, "milliseconds", 20, 10_240));
    }
  }
}

package bt.radio;

import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.command.Command;
import bt.api.command.Invocation;
import bt.api.radio.ControllerFaults;
import bt.api.radio.RadioFaults;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ServiceScope;
import picocli.CommandLine;

/** {@code bt fault}. */
@Component(
    scope = ServiceScope.PROTOTYPE,
    property = {Command.NAME + "=fault", Command.RIGHT + "=administer"})
@CommandLine.Command(
    name = "fault",
    description = "Make a controller of the built-in radio misbehave, and show its faults.")
public final class FaultCommand implements Command {
  @CommandLine.Parameters(
      paramLabel = "FAULT",
      split = ",",
      converter = Fault.Converter.class,
      description = "Applied in order: " + Fault.SPELLINGS + ".")
  private List<Fault> faults = new ArrayList<>();

  @CommandLine.Option(
      names = "--controller",
      paramLabel = "LABEL|ADDRESS",
      description = "Such as car or sensor. By default, the adapter's own.")
  private @Nullable String controller;

  @CommandLine.Option(names = "--json", description = "Print JSON.")
  private boolean json;

  @Override
  public void run(Invocation invocation) throws InterruptedException {
    RadioFaults radio =
        invocation.services(RadioFaults.class).stream()
            .findFirst()
            .orElseThrow(
                () -> new BluetoothException(Reason.NOT_READY, "the virtual radio is not running"));
    ControllerFaults target =
        radio.controller(controller != null ? controller : ownLabel(invocation));
    faults.forEach(fault -> fault.applyTo(target));
    Map<String, Object> state = invocation.await(target.describe());
    if (json) {
      invocation.printJson(state);
    } else {
      state.forEach((key, value) -> invocation.print("%-10s  %s".formatted(key, plain(value))));
    }
  }

  private static String ownLabel(Invocation invocation) {
    String transport =
        invocation
            .adapter()
            .settings()
            .get("transport")
            .filter(spec -> !spec.isBlank())
            .orElse("virtual");
    return VirtualTransport.labelIn(transport)
        .orElseThrow(
            () ->
                new BluetoothException(
                    Reason.UNSUPPORTED,
                    "the adapter is on "
                        + transport
                        + ", not on the built-in radio; 'bt radio' takes faults by --fault"));
  }

  private static String plain(Object value) {
    return value instanceof Map<?, ?> fields
        ? fields.entrySet().stream()
            .map(field -> field.getKey() + " " + field.getValue())
            .collect(Collectors.joining(", "))
        : value.toString();
  }
}

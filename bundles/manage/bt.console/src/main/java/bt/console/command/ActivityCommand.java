package bt.console.command;

import bt.api.adapter.Activity;
import bt.api.adapter.RadioTime;
import bt.api.command.Command;
import bt.api.command.Invocation;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ServiceScope;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;

/** {@code bt activity}. */
@Component(
    scope = ServiceScope.PROTOTYPE,
    property = {Command.NAME + "=activity", Command.RIGHT + "=use"})
@CommandLine.Command(description = "Show the radio's time and energy, and each profile's bytes.")
public final class ActivityCommand implements Command {
  @Mixin JsonOption json = new JsonOption();

  @Override
  public void run(Invocation invocation) throws InterruptedException {
    Activity activity = invocation.await(invocation.adapter().manager().activity());
    Map<String, Activity.Traffic> traffic = new TreeMap<>(activity.traffic());
    if (json.wanted) {
      Map<String, @Nullable Object> report = new LinkedHashMap<>();
      report.put("powered_ms", activity.poweredTime().toMillis());
      report.put("radio", activity.radioTime().map(ActivityCommand::report).orElse(null));
      report.put("traffic", traffic.entrySet().stream().map(ActivityCommand::report).toList());
      invocation.printJson(report);
      return;
    }
    BiConsumer<String, String> row =
        (name, value) -> invocation.print("%-10s %s".formatted(name, value));
    row.accept("powered", seconds(activity.poweredTime()));
    row.accept(
        "radio",
        activity.radioTime().map(ActivityCommand::words).orElse("the controller does not tell"));
    traffic.forEach(
        (name, bytes) ->
            row.accept(
                name, "%d bytes sent, %d received".formatted(bytes.sent(), bytes.received())));
  }

  private static Map<String, Object> report(RadioTime time) {
    Map<String, Object> report = new LinkedHashMap<>();
    report.put("transmitting_ms", time.transmitting().toMillis());
    report.put("receiving_ms", time.receiving().toMillis());
    report.put("idle_ms", time.idle().toMillis());
    report.put("energy_uj", time.energyMicrojoules());
    return report;
  }

  private static Map<String, Object> report(Map.Entry<String, Activity.Traffic> traffic) {
    Map<String, Object> report = new LinkedHashMap<>();
    report.put("name", traffic.getKey());
    report.put("sent", traffic.getValue().sent());
    report.put("received", traffic.getValue().received());
    return report;
  }

  private static String words(RadioTime time) {
    return "%s transmitting, %s receiving, %s idle, %d µJ"
        .formatted(
            seconds(time.transmitting()),
            seconds(time.receiving()),
            seconds(time.idle()),
            time.energyMicrojoules());
  }

  private static String seconds(Duration time) {
    return String.format(Locale.ROOT, "%.1f s", time.toMillis() / 1000.0);
  }
}

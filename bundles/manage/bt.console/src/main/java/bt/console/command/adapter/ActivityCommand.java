package bt.console.command.adapter;

import bt.api.adapter.Activity;
import bt.api.adapter.RadioTime;
import bt.api.command.Command;
import bt.api.command.Invocation;
import bt.console.command.Fields;
import bt.console.command.JsonOption;
import java.time.Duration;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiConsumer;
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
      invocation.printJson(
          new Fields()
              .with("powered_ms", activity.poweredTime().toMillis())
              .with("radio", activity.radioTime().map(ActivityCommand::report))
              .with("traffic", traffic.entrySet().stream().map(ActivityCommand::report).toList()));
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

  private static Fields report(RadioTime time) {
    return new Fields()
        .with("transmitting_ms", time.transmitting().toMillis())
        .with("receiving_ms", time.receiving().toMillis())
        .with("idle_ms", time.idle().toMillis())
        .with("energy_uj", time.energyMicrojoules());
  }

  private static Fields report(Map.Entry<String, Activity.Traffic> traffic) {
    return new Fields()
        .with("name", traffic.getKey())
        .with("sent", traffic.getValue().sent())
        .with("received", traffic.getValue().received());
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

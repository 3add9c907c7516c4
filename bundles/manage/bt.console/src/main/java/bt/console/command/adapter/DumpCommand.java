package bt.console.command.adapter;

import bt.api.adapter.Adapter;
import bt.api.adapter.AdapterStatus;
import bt.api.adapter.PowerRecord;
import bt.api.command.Command;
import bt.api.command.Invocation;
import bt.console.command.Fields;
import bt.console.command.JsonOption;
import bt.console.command.Reports;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ServiceScope;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;

/** {@code bt dump}. */
@Component(
    scope = ServiceScope.PROTOTYPE,
    property = {Command.NAME + "=dump", Command.RIGHT + "=use"})
@CommandLine.Command(
    description = "Show the power log, all inner state and counters. The form may change.")
public final class DumpCommand implements Command {
  @Mixin JsonOption json = new JsonOption();

  @Override
  public void run(Invocation invocation) throws InterruptedException {
    Adapter adapter = invocation.adapter();
    Map<String, Object> inner = new LinkedHashMap<>(invocation.await(adapter.dump()));
    inner.computeIfPresent("manager", (key, manager) -> withoutLog(manager));
    AdapterStatus status = adapter.status();
    List<PowerRecord> log = adapter.manager().log();
    Map<String, String> states = new LinkedHashMap<>();
    status.profiles().forEach(each -> states.put(each.name(), Reports.state(each, status)));

    Map<String, Object> dump = new LinkedHashMap<>();
    dump.put("state", status.state() + status.failure().map(": "::concat).orElse(""));
    dump.put("profileStates", states);
    dump.putAll(inner);
    if (json.wanted) {
      dump.put("log", log.stream().map(DumpCommand::report).toList());
      invocation.printJson(dump);
      return;
    }
    invocation.print("log:");
    for (PowerRecord line : log) {
      invocation.print(
          "  %-24s  %-7s  %s: %s".formatted(line.time(), line.kind(), line.who(), line.reason()));
    }
    dump.forEach((key, value) -> print(invocation, "", key + ":", value));
  }

  private static Object withoutLog(Object manager) {
    if (!(manager instanceof Map<?, ?> fields)) {
      return manager;
    }
    Map<?, ?> others = new LinkedHashMap<>(fields);
    others.remove("log");
    return others;
  }

  private static Fields report(PowerRecord line) {
    return new Fields()
        .with("time", line.time())
        .with("kind", line.kind())
        .with("who", line.who())
        .with("reason", line.reason());
  }

  private static void print(Invocation invocation, String indent, String head, Object value) {
    String deeper = indent + "  ";
    if (value instanceof Map<?, ?> map && !map.isEmpty()) {
      invocation.print(indent + head);
      map.forEach((key, member) -> print(invocation, deeper, key + ":", member));
    } else if (value instanceof Collection<?> items
        && items.stream().anyMatch(Map.class::isInstance)) {
      invocation.print(indent + head);
      items.forEach(item -> print(invocation, deeper, "-", item));
    } else {
      invocation.print(indent + head + " " + value);
    }
  }
}

package bt.console.command;

import bt.api.command.Command;
import bt.api.command.Invocation;
import java.util.Collection;
import java.util.Map;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ServiceScope;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;

/** {@code bt dump}. */
@Component(
    scope = ServiceScope.PROTOTYPE,
    property = {Command.NAME + "=dump", Command.RIGHT + "=use"})
@CommandLine.Command(description = "Show all inner state and counters. The form may change.")
public final class DumpCommand implements Command {
  @Mixin JsonOption json = new JsonOption();

  @Override
  public void run(Invocation invocation) throws InterruptedException {
    Map<String, Object> dump = invocation.await(invocation.adapter().dump());
    if (json.wanted) {
      invocation.printJson(dump);
    } else {
      dump.forEach((key, value) -> print(invocation, "", key + ":", value));
    }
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

package bt.console.command;

import bt.api.adapter.Adapter;
import bt.api.adapter.AdapterManager;
import bt.api.adapter.AdapterStatus;
import bt.api.adapter.ProfileStatus;
import bt.api.command.Command;
import bt.api.command.Invocation;
import java.util.Locale;
import java.util.function.BiConsumer;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ServiceScope;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;

/** {@code bt status}. */
@Component(
    scope = ServiceScope.PROTOTYPE,
    property = {Command.NAME + "=status", Command.RIGHT + "=use"})
@CommandLine.Command(description = "Show the adapter's state and its profiles.")
public final class StatusCommand implements Command {
  @Mixin JsonOption json = new JsonOption();

  @Override
  public void run(Invocation invocation) {
    Adapter adapter = invocation.adapter();
    AdapterStatus status = adapter.status();
    AdapterManager manager = adapter.manager();
    if (json.wanted) {
      invocation.printJson(Reports.status(status, manager));
      return;
    }
    BiConsumer<String, Object> row =
        (name, value) -> invocation.print("%-10s %s".formatted(name, value));
    row.accept("state", status.state());
    status.failure().ifPresent(failure -> row.accept("failure", failure));
    row.accept("wanted", manager.isWanted() ? "on" : "off");
    row.accept("user", manager.user());
    status.address().ifPresent(address -> row.accept("address", address));
    row.accept("name", status.name());
    row.accept("class", Reports.hex(status.deviceClass()));
    row.accept("scan mode", status.scanMode().name().toLowerCase(Locale.ROOT));
    row.accept("connection", Reports.typed(status.connectionState()));
    row.accept("pid", ProcessHandle.current().pid());
    for (ProfileStatus profile : status.profiles()) {
      row.accept("profile", "%-17s %s".formatted(profile.name(), Reports.state(profile, status)));
    }
  }
}

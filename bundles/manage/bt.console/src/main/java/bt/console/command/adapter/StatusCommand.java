package bt.console.command.adapter;

import bt.api.adapter.Adapter;
import bt.api.adapter.AdapterManager;
import bt.api.adapter.AdapterStatus;
import bt.api.adapter.ConnectionState;
import bt.api.adapter.ProfileStatus;
import bt.api.command.Command;
import bt.api.command.Invocation;
import bt.console.command.Fields;
import bt.console.command.JsonOption;
import bt.console.command.Reports;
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
      invocation.printJson(report(status, manager));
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

  private static Fields report(AdapterStatus status, AdapterManager manager) {
    return new Fields()
        .with("state", status.state())
        .with("failure", status.failure())
        .with("wanted", manager.isWanted())
        .with("user", manager.user())
        .with("address", status.address())
        .with("name", status.name())
        .with("class", Reports.hex(status.deviceClass()))
        .with("scan_mode", status.scanMode())
        .with("uuids", Reports.sorted(status.uuids()))
        .with("connection", status.connectionState())
        .with("pid", ProcessHandle.current().pid())
        .with("profiles", status.profiles().stream().map(each -> report(each, status)).toList());
  }

  private static Fields report(ProfileStatus profile, AdapterStatus status) {
    ConnectionState none = ConnectionState.DISCONNECTED;
    return new Fields()
        .with("name", profile.name())
        .with("state", profile.state())
        .with("reason", profile.reason())
        .with("connection", status.connections().getOrDefault(profile.name(), none));
  }
}

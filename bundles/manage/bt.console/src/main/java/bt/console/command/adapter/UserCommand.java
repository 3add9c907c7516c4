package bt.console.command.adapter;

import bt.api.adapter.AdapterManager;
import bt.api.command.Command;
import bt.api.command.Invocation;
import bt.console.command.JsonOption;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ServiceScope;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** {@code bt user}. */
@Component(
    scope = ServiceScope.PROTOTYPE,
    property = {Command.NAME + "=user", Command.RIGHT + "=use"})
@CommandLine.Command(
    description = {
      "Show or switch the user whose bonds and settings are in force.",
      "A switch drops every link. The bonds of 'guest' are erased when another user takes over."
    })
public final class UserCommand implements Command {
  @Parameters(
      paramLabel = "NAME",
      arity = "0..1",
      description = "owner, guest, or any name of up to 32 letters, digits, - and _.")
  @Nullable String name;

  @Mixin JsonOption json = new JsonOption();

  @Override
  public void run(Invocation invocation) throws InterruptedException {
    AdapterManager manager = invocation.adapter().manager();
    if (name != null) {
      invocation.await(manager.switchUser(name));
    }
    json.print(invocation, Map.of("user", manager.user()), manager.user());
  }
}

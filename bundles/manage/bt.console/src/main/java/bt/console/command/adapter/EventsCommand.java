package bt.console.command.adapter;

import bt.api.Registration;
import bt.api.adapter.Adapter;
import bt.api.adapter.Event;
import bt.api.command.Command;
import bt.api.command.Invocation;
import bt.api.manage.Events;
import bt.console.command.Fields;
import bt.console.command.JsonOption;
import bt.console.command.RunTime;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleContext;
import org.osgi.framework.ServiceReference;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ServiceScope;
import org.osgi.util.tracker.ServiceTracker;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;

/** {@code bt events}. */
@Component(
    scope = ServiceScope.PROTOTYPE,
    property = {Command.NAME + "=events", Command.RIGHT + "=use"})
@CommandLine.Command(description = "Print what happens, a line each, until interrupted.")
public final class EventsCommand implements Command {
  private final BundleContext context;

  @Mixin JsonOption json = new JsonOption();

  @Activate
  public EventsCommand(BundleContext context) {
    this.context = context;
  }

  /** An update of the core brings another service, which is followed from its first event. */
  @Override
  public void run(Invocation invocation) {
    ServiceTracker<Events, Registration> subscriptions =
        new ServiceTracker<>(context, Events.class, null) {
          @Override
          public @Nullable Registration addingService(ServiceReference<Events> reference) {
            if (!Adapter.DEFAULT_ID.equals(reference.getProperty(Adapter.ID))) {
              return null;
            }
            Events events = context.getService(reference).actingFor(invocation.caller());
            return events.subscribe(event -> print(invocation, event));
          }

          @Override
          public void removedService(ServiceReference<Events> reference, Registration held) {
            held.close();
            super.removedService(reference, held);
          }
        };
    subscriptions.open();
    invocation.note("listening for events");
    new RunTime().sitOut();
    subscriptions.close();
  }

  void print(Invocation invocation, Event event) {
    Instant time = Instant.now().truncatedTo(ChronoUnit.MILLIS);
    if (json.wanted) {
      Fields report = new Fields().with("type", event.type()).with("time", time);
      event.details().forEach(report::putIfAbsent);
      invocation.printJson(report);
    } else {
      StringBuilder line = new StringBuilder("%-24s %s".formatted(time, event.type()));
      event.details().forEach((key, value) -> line.append(" %s=%s".formatted(key, value)));
      invocation.print(line.toString());
    }
  }
}

package bt.console.command;

import bt.api.adapter.Adapter;
import bt.api.adapter.AdapterListener;
import bt.api.adapter.Device;
import bt.api.adapter.Event;
import bt.api.command.Command;
import bt.api.command.Invocation;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.atomic.AtomicLong;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ServiceScope;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;

/** {@code bt events}. */
@Component(
    scope = ServiceScope.PROTOTYPE,
    property = {Command.NAME + "=events", Command.RIGHT + "=use"})
@CommandLine.Command(description = "Print what happens, a line each, until interrupted.")
public final class EventsCommand implements Command {
  private static final int BACKLOG = 1024;

  @Mixin JsonOption json = new JsonOption();

  private record Heard(Instant time, Event event) {}

  @Override
  public void run(Invocation invocation) {
    BlockingQueue<Heard> backlog = new ArrayBlockingQueue<>(BACKLOG);
    AtomicLong lost = new AtomicLong();
    invocation.publish(
        AdapterListener.class,
        new AdapterListener() {
          private Optional<Device> changed = Optional.empty();

          @Override
          public void deviceChanged(Adapter adapter, Device device) {
            changed = Optional.of(device);
          }

          @Override
          public void event(Adapter adapter, Event event) {
            if (!backlog.offer(new Heard(Instant.now(), withBearers(event, changed)))) {
              lost.incrementAndGet();
            }
          }
        });
    invocation.note("listening for events");
    try {
      while (true) {
        print(invocation, backlog.take());
        if (backlog.isEmpty() && lost.get() > 0) {
          Event gap = Event.of("events-lost").with("count", lost.getAndSet(0));
          print(invocation, new Heard(Instant.now(), gap));
        }
      }
    } catch (InterruptedException e) {
      // That is how this command ends.
      List.copyOf(backlog).forEach(heard -> print(invocation, heard));
    }
  }

  /** A device's event comes right after the call that gives the device as it then was. */
  private static Event withBearers(Event event, Optional<Device> changed) {
    return changed
        .filter(device -> event.type().equals("device"))
        .filter(device -> device.address().toString().equals(event.details().get("address")))
        .map(
            device ->
                event
                    .with("bearers", Reports.sorted(device.bearers()))
                    .with("bonds", Reports.sorted(device.bonds())))
        .orElse(event);
  }

  private void print(Invocation invocation, Heard heard) {
    String time = heard.time().truncatedTo(ChronoUnit.MILLIS).toString();
    Event event = heard.event();
    if (json.wanted) {
      Map<String, Object> report = new LinkedHashMap<>();
      report.put("type", event.type());
      report.put("time", time);
      event.details().forEach(report::putIfAbsent);
      invocation.printJson(report);
    } else {
      StringBuilder line = new StringBuilder("%-24s %s".formatted(time, event.type()));
      event.details().forEach((key, value) -> line.append(" %s=%s".formatted(key, value)));
      invocation.print(line.toString());
    }
  }
}

package bt.console.command;

import bt.api.adapter.Adapter;
import bt.api.adapter.Device;
import bt.api.adapter.Sighting;
import bt.api.command.Command;
import bt.api.command.Invocation;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ServiceScope;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code bt scan}. */
@Component(scope = ServiceScope.PROTOTYPE, property = Command.NAME + "=scan")
@CommandLine.Command(description = "Look for devices nearby, and print a line for each.")
public final class ScanCommand implements Command {
  @Mixin JsonOption json = new JsonOption();

  @Option(names = "--classic", description = "Look for Classic devices only.")
  boolean classic;

  @Option(
      names = "--seconds",
      paramLabel = "N",
      converter = Seconds.OfScan.class,
      description = "How long to look, from 1 to 60. Default: 10.")
  Duration length = Duration.ofSeconds(10);

  @Override
  public void run(Invocation invocation) throws InterruptedException {
    Adapter adapter = Power.settled(invocation);
    // Printing can block, so it is done here. Each device comes once, and empty marks the end.
    BlockingQueue<Optional<Sighting>> found = new LinkedBlockingQueue<>();
    CompletableFuture<Void> search = adapter.inquire(length, seen -> found.add(Optional.of(seen)));
    search.whenComplete((done, failure) -> found.add(Optional.empty()));
    invocation.progress("scanning for " + length.toSeconds() + " s");
    try {
      for (Optional<Sighting> next = found.take(); next.isPresent(); next = found.take()) {
        print(invocation, next.get());
      }
      invocation.await(search);
    } catch (InterruptedException e) {
      // The user has seen enough.
      search.cancel(false);
    }
  }

  private void print(Invocation invocation, Sighting sighting) {
    Device device = sighting.device();
    OptionalInt rssi = sighting.rssi();
    if (json.wanted) {
      Map<String, @Nullable Object> report = Reports.device(device);
      report.put("rssi", rssi.isPresent() ? rssi.getAsInt() : null);
      invocation.printJson(report);
    } else {
      String strength = rssi.isPresent() ? rssi.getAsInt() + " dBm" : "";
      invocation.print(
          "%s  %8s  %s".formatted(device.address(), strength, device.name().orElse("")));
    }
  }
}

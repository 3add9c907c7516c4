package bt.console.command.discovery;

import bt.api.Bearer;
import bt.api.adapter.Adapter;
import bt.api.command.Command;
import bt.api.command.Invocation;
import bt.console.ConsoleCommand;
import bt.console.command.AdapterWait;
import bt.console.command.BearerOptions;
import bt.console.command.CallbackQueue;
import bt.console.command.JsonOption;
import bt.console.command.Numbers;
import bt.console.command.UuidText;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.function.Consumer;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ServiceScope;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code bt scan}. */
@Component(
    scope = ServiceScope.PROTOTYPE,
    property = {Command.NAME + "=scan", Command.RIGHT + "=use"})
@CommandLine.Command(
    description = {
      "Look for Classic and LE devices nearby.",
      "A terminal shows a live table. Elsewhere a device gets a line, and another when its data"
          + " changes."
    })
public final class ScanCommand implements Command {
  private static final Duration REDRAW = Duration.ofMillis(250);
  private static final Duration LONGEST_INQUIRY = Duration.ofSeconds(60);
  private static final int LIVE_ROWS = 100;

  @Mixin JsonOption json = new JsonOption();
  @Mixin BearerOptions bearer = new BearerOptions();

  @Option(
      names = "--seconds",
      paramLabel = "N",
      converter = Numbers.Window.class,
      description =
          "How long to look, from 1 to 60. With --le, up to 86400, or 0 for no end. Default: 10.")
  Duration length = Duration.ofSeconds(10);

  @Option(
      names = "--name",
      paramLabel = "TEXT",
      description = "Only devices whose name contains this, in any letter case.")
  String name = "";

  @Option(
      names = "--service",
      paramLabel = "UUID",
      split = ",",
      converter = UuidText.class,
      description = "Only devices that offer one of these services.")
  List<UUID> services = new ArrayList<>();

  @Option(names = "--repeats", description = "Print a line for every LE packet that is heard.")
  boolean repeats;

  private final ScanTable table = new ScanTable();

  @Override
  public void run(Invocation invocation) throws InterruptedException {
    Set<Bearer> radios = bearer.chosen().map(Set::of).orElse(Set.of(Bearer.values()));
    if (radios.contains(Bearer.CLASSIC)
        && (length.isZero() || length.compareTo(LONGEST_INQUIRY) > 0)) {
      throw bearer.wrong("--seconds must be from 1 to 60, unless you give --le");
    }
    Adapter adapter = AdapterWait.on(invocation, "scan");
    Optional<ConsoleCommand.Display> display =
        invocation instanceof ConsoleCommand.Display it && it.canDraw() && !json.wanted && !repeats
            ? Optional.of(it)
            : Optional.empty();
    CallbackQueue queue = new CallbackQueue(invocation);
    Consumer<ScanResult> listener =
        found -> {
          if (passes(found) && (table.add(found) || repeats) && display.isEmpty()) {
            print(invocation, found);
          }
        };
    try (Search search = new Search(radios, queue, listener)) {
      search.start(invocation, adapter, length.isZero() ? Numbers.NO_END : length);
      invocation.progress(activity());
      while (!search.isOver()) {
        queue.run(REDRAW, search::isOver);
        display.ifPresent(this::draw);
      }
    } catch (InterruptedException e) {
      // The user has seen enough.
    } finally {
      invocation.progress("");
      queue.reportLoss();
      display.ifPresent(shown -> table.lines(ScanTable.LIMIT).forEach(invocation::print));
    }
    if (display.isPresent() && table.size() == 0) {
      invocation.note("no device was found");
    }
  }

  private boolean passes(ScanResult found) {
    return found.name().orElse("").toLowerCase(Locale.ROOT).contains(name.toLowerCase(Locale.ROOT))
        && (services.isEmpty() || !Collections.disjoint(services, found.services()));
  }

  private String activity() {
    return length.isZero() ? "scanning until Ctrl-C" : "scanning for " + length.toSeconds() + " s";
  }

  private void draw(ConsoleCommand.Display display) {
    List<String> lines = new ArrayList<>(table.lines(LIVE_ROWS));
    lines.add(activity() + "; " + table.size() + " found");
    display.draw(lines);
  }

  private void print(Invocation invocation, ScanResult found) {
    if (json.wanted) {
      invocation.printJson(found.report());
      return;
    }
    String line =
        "%s  %8s  %s".formatted(found.address(), found.strength(), found.name().orElse(""));
    invocation.print(
        found.bearer() == Bearer.LE
            ? line + "  [" + ("LE " + found.summary()).strip() + "]"
            : line);
  }
}

package bt.media.audio;

import bt.api.audio.AudioOutput;
import bt.api.audio.AudioOutput.Route;
import bt.api.command.Command;
import bt.api.command.Invocation;
import bt.media.Words;
import java.util.List;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ServiceScope;
import picocli.CommandLine;
import picocli.CommandLine.Option;

/** {@code bt audio}. */
@Component(
    scope = ServiceScope.PROTOTYPE,
    property = {Command.NAME + "=audio", Command.RIGHT + "=use"})
@CommandLine.Command(
    name = "audio",
    description = "List the connected audio sinks, or pick the one that plays and its codec.",
    subcommands = {UseCommand.class, CodecCommand.class})
public final class AudioCommand implements Command {
  @Option(names = "--json", description = "Report as JSON.")
  private boolean json;

  @Override
  public void run(Invocation invocation) {
    List<Route> routes = output(invocation).routes();
    List<Sink> sinks =
        routes.stream().map(route -> Sink.of(invocation, route, routes.get(0).device())).toList();
    if (json) {
      invocation.printJson(sinks.stream().map(Sink::fields).toList());
    } else if (sinks.isEmpty()) {
      invocation.note("no audio sink is connected; connect one with 'bt connect ADDR'");
    } else {
      sinks.forEach(sink -> invocation.print(sink.line()));
    }
  }

  static AudioOutput output(Invocation invocation) {
    return invocation.services(AudioOutput.class).stream()
        .findFirst()
        .orElseThrow(() -> Words.notRunning(invocation.adapter(), "a2dp-source"));
  }
}

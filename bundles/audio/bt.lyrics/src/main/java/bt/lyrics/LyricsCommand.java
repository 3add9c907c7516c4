package bt.lyrics;

import bt.api.command.Command;
import bt.api.command.Invocation;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ServiceScope;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code bt lyrics}. */
@Component(
    scope = ServiceScope.PROTOTYPE,
    property = {
      Command.NAME + "=lyrics",
      Command.RIGHT + "=use",
      Command.STANDALONE + ":Boolean=true"
    })
@CommandLine.Command(
    name = "lyrics",
    description = "Show how an LRC file is read, as JSON lines with ms and text.")
public final class LyricsCommand implements Command {
  @Parameters(paramLabel = "FILE", description = "The LRC file.")
  private Path file = Path.of("");

  @Option(
      names = "--encoding",
      paramLabel = "NAME",
      description = "Its encoding, such as GB18030. By default it is detected.")
  private String encoding = "";

  @Option(names = "--json", description = "Changes nothing: the output is always JSON.")
  boolean json;

  @Spec private CommandSpec spec = CommandSpec.create();

  @Override
  public void run(Invocation invocation) throws IOException {
    if (!encoding.isEmpty() && Encodings.named(encoding).isEmpty()) {
      throw new ParameterException(spec.commandLine(), Encodings.unknown(encoding));
    }
    Lyrics lyrics = new LrcFile(invocation.resolve(file), encoding).read();
    for (Lyrics.Line line : lyrics.lines()) {
      invocation.printJson(new TreeMap<>(Map.of("ms", line.millis(), "text", line.text())));
    }
    List<Integer> skipped = lyrics.skipped();
    if (!skipped.isEmpty()) {
      String more = skipped.size() == 1 ? "" : ", like " + (skipped.size() - 1) + " more";
      invocation.note("warning: line " + skipped.get(0) + " has no time and is left out" + more);
    }
  }
}

package bt.radio;

import bt.api.command.Command;
import bt.api.command.Invocation;
import bt.radio.air.chip.Model;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ServiceScope;
import picocli.CommandLine;

/** {@code bt radio}. */
@Component(
    scope = ServiceScope.PROTOTYPE,
    property = {
      Command.NAME + "=radio",
      Command.RIGHT + "=use",
      Command.STANDALONE + ":Boolean=true"
    })
@CommandLine.Command(
    name = "radio",
    description = "Serve virtual controllers on one shared air, one for each client.")
public final class RadioCommand implements Command {
  @CommandLine.Parameters(
      paramLabel = "SPEC",
      converter = SpecConverter.class,
      description = "Where to listen: tcp:PORT (on loopback), tcp:HOST:PORT or unix:PATH.")
  private String spec = "";

  @CommandLine.Option(
      names = "--model",
      paramLabel = "OPTIONS",
      converter = ModelConverter.class,
      description =
          "What the controllers lack, joined by commas: le-only, classic-only, no-ssp,"
              + " legacy-advertising, no-address.")
  private Model model = Model.DUAL_MODE;

  @CommandLine.Option(names = "--h5", description = "Speak H5 (three-wire) in place of H4.")
  private boolean h5;

  @CommandLine.Option(
      names = "--fault",
      paramLabel = "[ADDRESS,][after=MS,]FAULT,...",
      converter = PlannedFaults.Converter.class,
      description =
          "Faults for one controller, or for each, from the time that its first host joins: "
              + Fault.SPELLINGS
              + ". May be repeated.")
  private List<PlannedFaults> plans = new ArrayList<>();

  @Override
  public void run(Invocation invocation) throws IOException {
    try (Listener listener = Listener.open(spec, invocation::resolve)) {
      new RadioServer(model, h5, plans, invocation::note).serve(listener);
    }
  }

  static final class SpecConverter implements CommandLine.ITypeConverter<String> {
    @Override
    public String convert(String value) {
      if (!Listener.isSpec(value)) {
        throw new CommandLine.TypeConversionException(
            "'" + value + "' is not tcp:PORT, tcp:HOST:PORT or unix:PATH");
      }
      return value;
    }
  }

  static final class ModelConverter implements CommandLine.ITypeConverter<Model> {
    @Override
    public Model convert(String value) {
      try {
        return Model.parse(List.of(value.split(",", -1)));
      } catch (IllegalArgumentException e) {
        throw new CommandLine.TypeConversionException(e.getMessage());
      }
    }
  }
}

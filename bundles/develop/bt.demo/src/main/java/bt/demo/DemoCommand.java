package bt.demo;

import bt.api.audio.AudioFiles;
import bt.api.command.Command;
import bt.api.command.Invocation;
import bt.api.file.Folders;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.osgi.framework.BundleContext;
import org.osgi.service.cm.ConfigurationAdmin;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferenceScope;
import org.osgi.service.component.annotations.ServiceScope;
import picocli.CommandLine;
import picocli.CommandLine.Option;

/** {@code bt demo}: sets the stage for the {@link Story}, and clears it. */
@Component(
    scope = ServiceScope.PROTOTYPE,
    property = {
      Command.NAME + "=demo",
      Command.RIGHT + "=use",
      Command.STANDALONE + ":Boolean=true"
    })
@CommandLine.Command(
    name = "demo",
    description =
        "Play a song with lyrics to a simulated car, update A2DP meanwhile, and follow a heart-rate sensor.")
public final class DemoCommand implements Command {
  @Option(
      names = "--out",
      paramLabel = "DIR",
      description = "Where to leave car.wav and demo.btsnoop. By default, demo-out.")
  private Path out = Path.of("demo-out");

  private final BundleContext context;
  private final ConfigurationAdmin admin;
  private final AudioFiles files;
  private final Command play;
  private final Command install;

  @Activate
  public DemoCommand(
      BundleContext context,
      @Reference ConfigurationAdmin admin,
      @Reference AudioFiles files,
      @Reference(target = "(" + NAME + "=play)", scope = ReferenceScope.PROTOTYPE_REQUIRED)
          Command play,
      @Reference(target = "(" + NAME + "=install)", scope = ReferenceScope.PROTOTYPE_REQUIRED)
          Command install) {
    this.context = context;
    this.admin = admin;
    this.files = files;
    this.play = play;
    this.install = install;
  }

  @Override
  public void run(Invocation invocation) throws IOException, InterruptedException {
    Path folder = invocation.resolve(out).toAbsolutePath();
    createFolder(folder);
    Path scratch = Files.createTempDirectory("bluedock-demo");
    try {
      Duration heard = perform(new Stage(invocation::print), folder, scratch);
      invocation.print("");
      invocation.print(
          String.format(
              Locale.ROOT,
              "%s holds the %.1f s that the car decoded; %s opens in Wireshark.",
              out.resolve("car.wav"),
              heard.toMillis() / 1000.0,
              out.resolve("demo.btsnoop")));
    } finally {
      Folders.delete(scratch);
    }
  }

  private Duration perform(Stage stage, Path folder, Path scratch)
      throws IOException, InterruptedException {
    LyricsBundle lyrics = LyricsBundle.uninstall(context);
    VirtualAdapter carSide = new VirtualAdapter(context, admin, Car.ID);
    VirtualAdapter sensorSide = new VirtualAdapter(context, admin, Sensor.ID);
    VirtualAdapter phoneSide = new VirtualAdapter(context, admin, Phone.ID);
    try (Cabin cabin = new Cabin(stage, files, folder.resolve("car.wav"));
        carSide;
        sensorSide;
        phoneSide;
        BackgroundCommand player =
            new BackgroundCommand(phoneSide, play, Tune.save(files, scratch).toString());
        BackgroundCommand update =
            new BackgroundCommand(phoneSide, install, "--force", Story.UPDATED_BUNDLE)) {
      Phone phone = new Phone(cabin.passkey());
      new Car(cabin).start(carSide, Map.of("store", scratch.resolve(Car.ID).toString()));
      new Sensor().start(sensorSide, Map.of("store", scratch.resolve(Sensor.ID).toString()));
      phone.start(phoneSide, scratch.resolve(Phone.ID), folder.resolve("demo.btsnoop"));
      new Story(stage, cabin, phone, phoneSide, carSide).tell(player, lyrics, update);
      return cabin.heard();
    } finally {
      // The core removes adapters on a thread of its own, and until then they use their stores.
      new Stage(line -> {})
          .until(
              "the adapters have gone",
              () ->
                  Stream.of(carSide, sensorSide, phoneSide)
                      .allMatch(side -> side.adapter().isEmpty()));
    }
  }

  private static void createFolder(Path folder) throws IOException {
    if (!(folder.toFile().mkdirs() || Files.isDirectory(folder)) || !Files.isWritable(folder)) {
      throw new IOException("cannot write in " + folder + "; name another folder with --out");
    }
  }
}

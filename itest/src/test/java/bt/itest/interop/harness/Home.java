package bt.itest.interop.harness;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import bt.testkit.Await;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** A home of the built distribution's {@code bt}, and the stack that runs in it. */
public final class Home {
  private static final Path BT = Bench.CHECKOUT.resolve("launcher/target/dist/bin/bt");

  /** Limits that a controller inside an emulated guest can miss on a busy machine. */
  private static final List<String> WIDENED =
      List.of(
          "ble.turning.on", "turning.on", "turning.off", "ble.turning.off", "profile", "service");

  private final Workspace workspace;
  private final String name;
  private final List<String> launch = new ArrayList<>();
  private Job stack;
  private Path snoop;
  private String address = "";
  private int runs;

  Home(Workspace workspace, String name) {
    this.workspace = workspace;
    this.name = name;
  }

  /** Sets a variable for the commands that are started from now on. */
  public Home withVariable(String variable, String value) {
    launch.addAll(List.of("env", variable + "=" + value));
    return this;
  }

  /** Starts {@code bt run} with a new capture, and waits until it is ON. */
  public Home run(String transport, String... settings) {
    launch(transport, settings);
    Await.until("the adapter is ON", Bench.PATIENCE, this::learnAddressIfOn);
    return this;
  }

  /**
   * Starts {@code bt run} with no capture and no setting of the tests', and waits until it is ON.
   */
  public Home runAsShipped(String transport, String... options) {
    stack =
        start(
            Stream.concat(Stream.of("run", "--transport", transport), Stream.of(options))
                .toArray(String[]::new));
    address = stack.err().await("the adapter is on, as (\\S+)");
    return this;
  }

  /** Like {@link #run}, but does not wait. */
  public Home launch(String transport, String... settings) {
    snoop = workspace.file(name + "-run" + ++runs + ".btsnoop");
    List<String> arguments =
        new ArrayList<>(List.of("run", "--transport", transport, "--snoop", snoop.toString()));
    // A busy machine looks like a congested link, and recordings must not depend on that.
    arguments.addAll(List.of("--set", "a2dp.adaptive=false"));
    Stream.concat(WIDENED.stream().map(limit -> "timeout." + limit + "=20000"), Stream.of(settings))
        .forEach(setting -> arguments.addAll(List.of("--set", setting)));
    stack = start(arguments.toArray(String[]::new));
    return this;
  }

  /** Waits until it is ON, through any failures on the way, and gives its status. */
  public JsonObject awaitOn() {
    // A stack that was killed leaves its socket behind, so the first questions may fail.
    Await.until(
        "the adapter is ON",
        Bench.PATIENCE,
        () -> {
          Job status = start("status", "--json");
          return status.status() == 0 && status.out().text().matches("(?s).*\"state\": ?\"ON\".*");
        });
    return json("status").getAsJsonObject();
  }

  /** The running stack's process. */
  public long pid() {
    return stack.pid();
  }

  /** What the running stack logs. */
  public Log log() {
    return stack.err();
  }

  /** Checks that no profile has failed, sends SIGTERM, and gives the finished capture. */
  public Capture stop() {
    assertNoProfileFailed(json("status").getAsJsonObject());
    stack.close();
    stack.succeed();
    return new Capture(workspace, snoop);
  }

  /** The adapter's address. */
  public String address() {
    return address;
  }

  public Path folder() {
    return workspace.file(name);
  }

  /** Starts a command. */
  public Job start(String... arguments) {
    return workspace.start(name + "-" + arguments[0], command(arguments));
  }

  /** Starts a command on a terminal, so that it asks questions. All that it says is output. */
  public Job startOnTerminal(String... arguments) {
    String line =
        command(arguments).stream()
            .map(word -> "'" + word.replace("'", "'\\''") + "'")
            .collect(joining(" ", "exec ", ""));
    return workspace.start(
        name + "-" + arguments[0], List.of("script", "-qefc", line, "/dev/null"));
  }

  /** Starts a command with a shell's redirections, such as {@code <in >out}. */
  public Job startRedirected(String redirections, String... arguments) {
    List<String> line = new ArrayList<>(List.of("sh", "-c", "exec \"$@\" " + redirections, "sh"));
    line.addAll(command(arguments));
    return workspace.start(name + "-" + arguments[0], line);
  }

  /** Runs a command that must succeed, and gives its output. */
  public String bt(String... arguments) {
    return start(arguments).succeed();
  }

  /** Runs a command with {@code --json}. */
  public JsonElement json(String... arguments) {
    return JsonParser.parseString(
        bt(Stream.concat(Stream.of(arguments), Stream.of("--json")).toArray(String[]::new)));
  }

  /** Whether {@code bt devices} says that the device is "bonded", or "connected". */
  public boolean deviceIs(String device, String flag) {
    return entriesOf(device).anyMatch(entry -> entry.get(flag).getAsBoolean());
  }

  /** Waits until the profile is connected to the device. */
  public void awaitProfile(String device, String profile) {
    Await.until(
        profile + " is connected to " + device,
        Bench.PATIENCE,
        () ->
            entriesOf(device)
                .flatMap(entry -> entry.getAsJsonArray("profiles").asList().stream())
                .anyMatch(connected -> connected.getAsString().equals(profile)));
  }

  private boolean learnAddressIfOn() {
    assertThat(stack.isAlive()).as("bt run is running:%n%s", stack.err().text()).isTrue();
    // Each question costs a JVM, so it waits until the log has news.
    if (stack.err().all("the adapter is on|WARNING|ERROR").isEmpty()
        || !Files.exists(workspace.file(name).resolve("run/control.sock"))) {
      return false;
    }
    JsonObject status = json("status").getAsJsonObject();
    assertThat(status.get("failure").isJsonNull()).as("no failure in %s", status).isTrue();
    if (!status.get("state").getAsString().equals("ON")) {
      return false;
    }
    assertNoProfileFailed(status);
    address = status.get("address").getAsString();
    return true;
  }

  private Stream<JsonObject> entriesOf(String device) {
    return json("devices").getAsJsonArray().asList().stream()
        .map(JsonElement::getAsJsonObject)
        .filter(entry -> entry.get("address").getAsString().equals(device));
  }

  private List<String> command(String... arguments) {
    return Stream.of(launch, List.of(BT.toString(), "--home", name), List.of(arguments))
        .flatMap(List::stream)
        .toList();
  }

  private static void assertNoProfileFailed(JsonObject status) {
    assertThat(status.getAsJsonArray("profiles").asList())
        .isNotEmpty()
        .noneMatch(
            profile ->
                profile.getAsJsonObject().get("state").getAsString().matches("FAILED|MISSING"));
  }
}

package bt.itest.interop.harness;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.errorprone.annotations.FormatMethod;
import com.google.errorprone.annotations.FormatString;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Linux with BlueZ and bluez-alsa, for the length of one test. */
public final class Linux {
  private static final String CALL_BLUEZ = "dbus-send --system --print-reply --dest=org.bluez";
  private static final String OBJECTS =
      CALL_BLUEZ + " / org.freedesktop.DBus.ObjectManager.GetManagedObjects";

  private final Guest guest;
  private final List<String> undoing = new ArrayList<>();

  Linux(Guest guest) {
    this.guest = guest;
  }

  public String address() {
    return guest.address();
  }

  /** The H4 socket of a controller that can reach it. */
  public Path socket() {
    return guest.socket();
  }

  /** {@link #socket} as a value for {@code --transport}. */
  public String transport() {
    return "unix:" + socket();
  }

  /** A file in the working folder of its commands. It does not exist yet. */
  public Path newFile(String name) {
    try {
      Files.deleteIfExists(guest.shared(name));
      return guest.shared(name);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Starts a bash script, which has 60 s. The arguments fill it as in {@link String#format}. */
  @FormatMethod
  public Job start(String script, Object... arguments) {
    return guest.exec(script.formatted(arguments));
  }

  /** Runs a script that must succeed, and gives its output. */
  @FormatMethod
  public String sh(String script, Object... arguments) {
    return start(script, arguments).succeed();
  }

  /** Repeats a command until it succeeds. */
  @FormatMethod
  public void await(String command, Object... arguments) {
    String filled = command.formatted(arguments);
    Job waiting = start("until { %s; } &>/dev/null; do sleep 0.2; done", filled);
    assertThat(waiting.status()).as("waiting in Linux for: %s", filled).isZero();
  }

  /** Keeps a program running until the test ends, and gives its output. */
  @FormatMethod
  public Log serve(String name, @FormatString String command, Object... arguments) {
    Path log = newFile(name + ".log");
    String pid = sh("%s &>%s.log & echo $!", command.formatted(arguments), name).strip();
    afterTest("kill %1$s; while kill -0 %1$s; do sleep 0.1; done".formatted(pid));
    return new Log(log, () -> true);
  }

  /** Has a script undo a change when the test ends, so that the next finds Linux as it booted. */
  public void afterTest(String script) {
    undoing.add(0, script);
  }

  /** Makes pairing use another IO capability. The log has the questions, as in agent.py. */
  public Log agent(String capability) {
    Log log = serve("test-agent", "peer agent %s", capability);
    log.await("^registered");
    return log;
  }

  /** Runs an inquiry until the device answers. A scan of both kinds would begin with 5 s of LE. */
  public void discover(String device) {
    sh(
        "bluetoothctl scan bredr >/dev/null & until bluetoothctl info %s >/dev/null; do sleep 0.2; done; kill $!",
        device);
    await("bluetoothctl show | grep 'Discovering: no'");
  }

  /** Starts to pair with a device that it has {@link #discover discovered}. */
  public Job pair(String device) {
    return start("bluetoothctl pair %s", device);
  }

  /** What BlueZ knows of the device, in lines such as "Bonded: yes". */
  public String info(String device) {
    return sh("bluetoothctl info %s", device);
  }

  /** Waits until {@link #info} has the text. */
  public void awaitInfo(String device, String text) {
    await("bluetoothctl info %s | grep -F '%s'", device, text);
  }

  /** Follows what BlueZ learns of remote players from now on. */
  public Display display() {
    Log signals =
        serve(
            "display",
            "dbus-monitor --system type=signal,sender=org.bluez,arg0=org.bluez.MediaPlayer1");
    signals.await("member=NameLost");
    return new Display(signals);
  }

  /** Waits until ALSA has the device. */
  public void awaitAudio(String device) {
    await("bluealsa-aplay --list-pcms | grep 'DEV=%s'", device);
  }

  /** Records a connected source from now on, as raw 44.1 kHz stereo. */
  public Path record(String device) {
    Path recording = newFile("heard.raw");
    awaitAudio(device);
    // Short periods hold back little at the end, and a long buffer rides out a stall of the guest.
    serve(
            "arecord",
            "arecord -v -D bluealsa:DEV=%s -f cd -t raw -F 50000 -B 5000000 heard.raw",
            device)
        .await("Starting IO loop");
    return recording;
  }

  /** Waits until one of BlueZ's audio streams is running, or until none is. */
  public void awaitStreaming(boolean streaming) {
    await("%s | grep -c 'string \"active\"' | grep -x %d", OBJECTS, streaming ? 1 : 0);
  }

  /** Presses a key for the connected player: Play, Pause, Stop, Next or Previous. */
  public void press(String device, String key) {
    sh(
        "%s /org/bluez/hci0/dev_%s/player0 org.bluez.MediaPlayer1.%s",
        CALL_BLUEZ, device.replace(':', '_'), key);
  }

  void reset() {
    undoing.forEach(script -> sh("%s", script));
    sh(
        "for device in $(bluetoothctl devices | cut -d' ' -f2); do bluetoothctl remove $device; done");
    assertThat(sh("bluetoothctl devices")).as("devices that Linux still knows").isBlank();
  }
}

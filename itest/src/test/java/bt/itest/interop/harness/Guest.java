package bt.itest.interop.harness;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** A running guest of {@code itest/lab/bluez-lab}. */
final class Guest {
  private static final Path SCRIPT = Bench.CHECKOUT.resolve("itest/lab/bluez-lab");

  private final Workspace workspace;
  private final Path socket;
  private final String address;

  Guest(Workspace workspace, Air air) {
    this.workspace = workspace;
    lab("build").succeed();
    Job boot;
    if (air == Air.RADIO) {
      socket = workspace.file("radio.sock");
      new Home(workspace, "radio").start("radio", "unix:" + socket).err().await("listening on");
      boot = up(socket.toString());
    } else {
      socket = workspace.file("hci.sock");
      boot = up();
    }
    boot.succeed();
    address = boot.out().await("^PEER_ADDR=(.+)");
  }

  String address() {
    return address;
  }

  /** Where another host gets a controller on the same air. */
  Path socket() {
    return socket;
  }

  /** A file in the working folder of the guest's commands. */
  Path shared(String name) {
    return workspace.file("share").resolve(name);
  }

  Job exec(String script) {
    return lab("exec", ".", script);
  }

  private Job up(String... controller) {
    workspace.onClose(() -> lab("down", ".").succeed());
    return lab(Stream.concat(Stream.of("up", "."), Stream.of(controller)).toArray(String[]::new));
  }

  private Job lab(String... arguments) {
    List<String> command =
        Stream.concat(Stream.of(SCRIPT.toString()), Stream.of(arguments)).toList();
    return workspace.start("lab-" + arguments[0], command);
  }
}

package bt.console;

import static org.assertj.core.api.Assertions.assertThat;

import bt.api.adapter.Caller;
import bt.api.adapter.Right;
import bt.console.access.Grants;
import bt.console.wire.Request;
import bt.console.wire.UnixSockets;
import bt.console.wire.Wire;
import java.io.IOException;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ControlSocketTest {
  private static final Grants FOR_SOMEBODY = new Grants(key -> Optional.of("54321"));

  @TempDir Path run;

  private String modeOf(String name) throws IOException {
    return PosixFilePermissions.toString(Files.getPosixFilePermissions(run.resolve(name)));
  }

  @Test
  void itIsReachableWhileSomebodyHasARightAndItsNeighboursNever() throws IOException {
    Files.setPosixFilePermissions(
        Files.createDirectory(run.resolve("cache")), PosixFilePermissions.fromString("rwxr-xr-x"));
    try (ControlSocket socket = new ControlSocket(run.resolve("sock"), new Bench().sessions)) {
      assertThat(List.of(modeOf("."), modeOf("sock"))).containsExactly("rwx------", "rw-------");
      socket.grant(FOR_SOMEBODY);
      assertThat(List.of(modeOf("."), modeOf("sock"), modeOf("cache")))
          .containsExactly("rwx--x--x", "rw-rw-rw-", "rwx------");
      socket.grant(Grants.NONE);
      assertThat(List.of(modeOf("."), modeOf("sock"))).containsExactly("rwx------", "rw-------");
      socket.grant(FOR_SOMEBODY);
    }
    assertThat(modeOf(".")).isEqualTo("rwx------");
  }

  @Test
  void theStacksOwnUserIsKnownByNameAndHasEveryRight() throws IOException {
    Bench bench = new Bench();
    List<Caller> callers = new CopyOnWriteArrayList<>();
    bench.add(
        "who",
        Commands.Need.STACK,
        () -> new DispatcherTest.Does(user -> callers.add(user.caller())));
    try (ControlSocket socket = new ControlSocket(run.resolve("sock"), bench.sessions)) {
      socket.grant(FOR_SOMEBODY);
      SocketChannel channel = UnixSockets.connect(run.resolve("sock"));
      Wire wire = new Wire(channel, channel);
      wire.write(new Request(List.of("who"), "/", false, false, false).toFrame());
      assertThat(Bench.finish(wire).status()).isZero();
    }
    assertThat(callers)
        .containsExactly(
            new Caller("user " + Files.getOwner(run).getName(), Set.of(Right.values())));
  }
}

package bt.itest.interop.harness;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** A btsnoop file, as tshark reads it. */
public final class Capture {
  private static final String MALFORMED = "_ws.malformed || _ws.expert.severity == error";

  private final Workspace workspace;
  private final Path file;

  Capture(Workspace workspace, Path file) {
    this.workspace = workspace;
    this.file = file;
  }

  /** A line for each packet that matches the display filter: the fields, joined by tabs. */
  public List<String> fields(String filter, String... fields) {
    return tshark(filter, fields).succeed().lines().toList();
  }

  private Job tshark(String filter, String... fields) {
    List<String> command =
        new ArrayList<>(List.of("tshark", "-r", file.toString(), "-Y", filter, "-T", "fields"));
    Stream.of(fields).forEach(field -> command.addAll(List.of("-e", field)));
    return workspace.start("tshark", command);
  }

  /**
   * Checks that no packet is malformed, and that tshark has decoded packets of these protocols: it
   * finds no fault in what it takes for plain data.
   */
  public void assertWellFormed(String... protocols) {
    assertNoneMatches(MALFORMED, protocols);
  }

  /** Like {@link #assertWellFormed}, but passes over packets that tshark is known to misjudge. */
  public void assertWellFormedBut(String misjudged, String... protocols) {
    assertNoneMatches("(%s) && !(%s)".formatted(MALFORMED, misjudged), protocols);
  }

  private void assertNoneMatches(String fault, String... protocols) {
    assertThat(fields(fault, "frame.number", "_ws.col.Info", "_ws.expert.message"))
        .as("malformed packets in %s", file.getFileName())
        .isEmpty();
    assertThat(
            fields("frame", "frame.protocols").stream()
                .flatMap(layers -> Stream.of(layers.split(":")))
                .distinct())
        .as("protocols in %s", file.getFileName())
        .contains("bthci_cmd", "bthci_evt")
        .containsAll(List.of(protocols));
  }

  /**
   * Checks that no packet is malformed, where both sides may serve GATT on LE. tshark keeps one
   * table of handles for both, so it is given each side's database apart.
   */
  public void assertNothingMalformedOnLe() {
    for (Job search : List.of(half(true).findMalformed(), half(false).findMalformed())) {
      assertThat(search.succeed())
          .as("malformed packets in a half of %s", file.getFileName())
          .isEmpty();
    }
  }

  private Job findMalformed() {
    return tshark(MALFORMED, "frame.number", "_ws.col.Info", "_ws.expert.message");
  }

  private Capture half(boolean ourDatabase) {
    Path half = workspace.file((ourDatabase ? "our-gatt-" : "peer-gatt-") + file.getFileName());
    try {
      return new Capture(
          workspace, Files.write(half, GattHalves.about(ourDatabase, Files.readAllBytes(file))));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}

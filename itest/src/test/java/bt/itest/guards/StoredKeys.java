package bt.itest.guards;

import static org.assertj.core.api.Assertions.assertThat;

import bt.api.Address;
import bt.api.Bearer;
import bt.itest.harness.Node;
import bt.itest.harness.Rig;
import bt.testkit.Await;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/** The keys in an adapter's store, and which of them ought to be there. */
final class StoredKeys {
  private final Node node;
  private final Path folder;
  private final Address bonded;
  private Set<String> expected;
  private int writes;

  StoredKeys(Rig rig, Node node, Address bonded) {
    this.node = node;
    this.bonded = bonded;
    folder = rig.home().resolve("store/" + node.adapter().id()).resolve(fileName(node.address()));
    expected = read();
    assertThat(expected).anyMatch(line -> line.startsWith(prefix(bonded, Bearer.CLASSIC)));
  }

  /** Takes note of a bond that was rightly made, beside which nothing else may have changed. */
  void expectNew(Address device, Bearer bearer) {
    List<String> added = read().stream().filter(l -> l.startsWith(prefix(device, bearer))).toList();
    assertThat(added).isNotEmpty().doesNotContainAnyElementsOf(expected);
    expected.addAll(added);
  }

  void assertUntouched() {
    Set<String> before = expected;
    expected = read();
    assertThat(expected).as("the stored keys").containsExactlyInAnyOrderElementsOf(before);
  }

  private Set<String> read() {
    // The store writes in order, so whatever was on its way is on disk after this.
    Await.result(node.adapter().setAlias(bonded, "write " + ++writes));
    Set<String> keys = new TreeSet<>();
    try (DirectoryStream<Path> files = Files.newDirectoryStream(folder, "*.properties")) {
      for (Path file : files) {
        Files.readAllLines(file).stream()
            .filter(line -> line.matches("classic\\.key.*|le\\.(?!address-type).*"))
            .forEach(line -> keys.add(file.getFileName() + " " + line));
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return keys;
  }

  private static String prefix(Address device, Bearer bearer) {
    return fileName(device) + ".properties " + (bearer == Bearer.LE ? "le." : "classic.");
  }

  private static String fileName(Address address) {
    return address.toString().replace(':', '-');
  }
}

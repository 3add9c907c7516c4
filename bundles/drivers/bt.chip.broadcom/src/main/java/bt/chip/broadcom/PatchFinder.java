package bt.chip.broadcom;

import bt.api.io.Text;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Knows where patches are kept.
 *
 * @param root where the system's folders begin
 */
record PatchFinder(Path home, Path root) {
  private static final List<String> SYSTEM_FOLDERS =
      List.of("lib/firmware/updates/brcm", "lib/firmware/brcm", "lib/firmware", "etc/firmware");

  /** The first folder that has one wins, and in it a patch for this board before the chip's. */
  Path find(String chipName) throws IOException {
    String stem = Character.isDigit(chipName.charAt(0)) ? "BCM" + chipName : chipName;
    String plain = stem + ".hcd";
    List<String> names =
        Stream.concat(board().map(board -> stem + "." + board + ".hcd").stream(), Stream.of(plain))
            .toList();
    Path own = home.resolve("firmware");
    return Stream.concat(Stream.of(own), SYSTEM_FOLDERS.stream().map(root::resolve))
        .flatMap(folder -> names.stream().flatMap(name -> filesNamed(folder, name)))
        .findFirst()
        .orElseThrow(
            () ->
                new IOException(
                    Text.printable(
                        "the firmware %s is missing; put it in %s or /lib/firmware/brcm, or set broadcom.firmware to its path or to none"
                            .formatted(plain, own))));
  }

  /** The file that the setting names. */
  Path named(String setting) throws IOException {
    try {
      Path file =
          setting.startsWith("~/")
              ? Path.of(System.getProperty("user.home"), setting.substring(2))
              : home.resolve(setting);
      if (Files.isRegularFile(file)) {
        return file;
      }
      throw missing(file.toString());
    } catch (InvalidPathException e) {
      throw missing(setting);
    }
  }

  private static IOException missing(String file) {
    return new IOException(
        Text.printable("the firmware " + file + " is missing; correct or unset broadcom.firmware"));
  }

  /** The device tree's name for this board, such as {@code raspberrypi,4-model-b}. */
  private Optional<String> board() {
    try {
      byte[] compatible = Files.readAllBytes(root.resolve("proc/device-tree/compatible"));
      return Optional.of(Text.fromUtf8(compatible).replace('/', '-'));
    } catch (IOException noDeviceTree) {
      return Optional.empty();
    }
  }

  /** Vendors spell the names in either letter case. */
  private static Stream<Path> filesNamed(Path folder, String name) {
    return Stream.ofNullable(folder.toFile().list())
        .flatMap(Stream::of)
        .filter(name::equalsIgnoreCase)
        .sorted()
        .map(folder::resolve)
        .filter(Files::isRegularFile);
  }
}

package bt.transport.linux;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** What {@code /sys} and {@code /proc} under a root say about Bluetooth. */
record Machine(Path root, String system) {
  private static final int CAP_NET_ADMIN = 12;

  static Machine own() {
    return new Machine(Path.of("/"), System.getProperty("os.name", ""));
  }

  boolean isLinux() {
    return system.equals("Linux");
  }

  /** Their names, by number. Links have entries beside them, such as hci0:256. */
  List<String> adapters() {
    return entries(root.resolve("sys/class/bluetooth"), "hci\\d+")
        .sorted(Comparator.comparing(String::length).thenComparing(Comparator.naturalOrder()))
        .toList();
  }

  /** The product's name, which USB devices have, and the kernel's driver. */
  String describe(String adapter) {
    Path device = folderOf(adapter).resolve("device");
    Optional<String> driver =
        lines(device.resolve("uevent"))
            .filter(line -> line.startsWith("DRIVER="))
            .map(line -> " (" + line.substring("DRIVER=".length()) + ")")
            .findFirst();
    return lines(device.resolve("../product")).findFirst().orElse("an adapter of the kernel")
        + driver.orElse("");
  }

  /** Whether rfkill has a block of this kind, soft or hard, on the adapter. */
  boolean isBlocked(String adapter, String kind) {
    return entries(folderOf(adapter), "rfkill\\d+")
        .flatMap(rfkill -> lines(folderOf(adapter).resolve(rfkill).resolve(kind)))
        .anyMatch("1"::equals);
  }

  boolean lacksNetAdmin() {
    return lines(root.resolve("proc/self/status"))
        .filter(line -> line.matches("CapEff:\\s*\\p{XDigit}{1,16}"))
        .map(line -> Long.parseUnsignedLong(line.substring("CapEff:".length()).strip(), 16))
        .anyMatch(capabilities -> (capabilities >>> CAP_NET_ADMIN & 1) == 0);
  }

  boolean runsBluetoothd() {
    return entries(root.resolve("proc"), "\\d+")
        .flatMap(process -> lines(root.resolve("proc/" + process + "/comm")))
        .anyMatch("bluetoothd"::equals);
  }

  private Path folderOf(String adapter) {
    return root.resolve("sys/class/bluetooth").resolve(adapter);
  }

  /** The names in a folder that fit the pattern. */
  private static Stream<String> entries(Path folder, String pattern) {
    return Stream.ofNullable(folder.toFile().list())
        .flatMap(Stream::of)
        .filter(name -> name.matches(pattern));
  }

  /** Devices and processes come and go, so a file that cannot be read says nothing. */
  private static Stream<String> lines(Path file) {
    try {
      return Files.readAllLines(file).stream();
    } catch (IOException e) {
      return Stream.empty();
    }
  }
}

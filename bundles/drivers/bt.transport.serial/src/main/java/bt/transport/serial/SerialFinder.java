package bt.transport.serial;

import bt.api.port.Port;
import bt.api.port.PortFinder;
import com.fazecast.jSerialComm.SerialPort;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFileAttributes;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.osgi.service.component.annotations.Component;

/** Lists serial ports for {@code bt doctor}. */
@Component
public final class SerialFinder implements PortFinder {
  /** What sysfs gives as the type of a UART that the kernel has reserved but not found. */
  private static final String NO_UART = "0";

  /** H4 finds the usual rates by itself, and H5 none. */
  private static final List<String> OTHER_OPTIONS =
      List.of("", ",noflow", ",h5", ",h5,noparity", ",1000000,h5", ",921600,h5", ",230400");

  private final Path root;

  public SerialFinder() {
    this(Path.of("/"));
  }

  SerialFinder(Path root) {
    this.root = root;
  }

  @Override
  public List<Port> ports() {
    Path terminals = root.resolve("sys/class/tty");
    // On Linux, jSerialComm's own list opens ports to see what they are.
    if (!Files.isDirectory(terminals)) {
      return Stream.of(NativeCode.load() ? SerialPort.getCommPorts() : new SerialPort[0])
          .map(
              port ->
                  new Port(
                      "serial:" + port.getSystemPortPath(),
                      port.getPortDescription(),
                      Optional.empty()))
          .toList();
    }
    return entries(terminals)
        .filter(terminal -> Files.exists(terminal.resolve("device")))
        .filter(terminal -> !read(terminal.resolve("type")).equals(NO_UART))
        .map(this::describe)
        .toList();
  }

  @Override
  public List<String> alternatives(String spec) {
    if (!spec.startsWith("serial:")) {
      return List.of();
    }
    String port = spec.split(",", 2)[0];
    Stream<String> atItsRate =
        Stream.of(spec.split(",", -1))
            .map(String::strip)
            .filter(option -> option.matches("\\d+"))
            .flatMap(
                rate ->
                    OTHER_OPTIONS.stream()
                        .filter(options -> !options.matches(",\\d.*"))
                        .map(options -> "," + rate + options));
    return Stream.concat(atItsRate, OTHER_OPTIONS.stream())
        .map(port::concat)
        .filter(other -> !other.equalsIgnoreCase(spec))
        .distinct()
        .toList();
  }

  private Port describe(Path terminal) {
    String name = String.valueOf(terminal.getFileName());
    Path file = root.resolve("dev").resolve(name);
    // The USB device is one folder above an ACM port's, and two above a converter's.
    String product =
        Stream.of("device/../product", "device/../../product")
            .map(path -> read(terminal.resolve(path)))
            .filter(text -> !text.isEmpty())
            .findFirst()
            .orElse("a UART");
    return new Port("serial:" + lastingName(file), product, problem(name, file));
  }

  /** The number of a USB port depends on the order of plugging in. */
  private Path lastingName(Path file) {
    return entries(root.resolve("dev/serial/by-id"))
        .filter(link -> !link.toString().contains(",") && isSame(link, file))
        .findFirst()
        .orElse(file);
  }

  private Optional<String> problem(String name, Path file) {
    if (List.of(read(root.resolve("sys/class/tty/console/active")).split(" ", -1)).contains(name)) {
      return Optional.of(
          "it is the system's console; if a controller is on it, take it out of the kernel's console= option");
    }
    if (!Files.exists(file)) {
      return Optional.of("it has no device file; pass it into the container");
    }
    return Files.isReadable(file) && Files.isWritable(file)
        ? Optional.empty()
        : Optional.of("permission denied; join the group " + groupOf(file) + " and log in again");
  }

  private static String groupOf(Path file) {
    try {
      return Files.readAttributes(file, PosixFileAttributes.class).group().getName();
    } catch (IOException e) {
      return "that owns it";
    }
  }

  private static boolean isSame(Path link, Path file) {
    try {
      return Files.isSameFile(link, file);
    } catch (IOException dangling) {
      return false;
    }
  }

  private static Stream<Path> entries(Path folder) {
    return Stream.ofNullable(folder.toFile().list())
        .flatMap(Stream::of)
        .sorted()
        .map(folder::resolve);
  }

  private static String read(Path file) {
    try {
      return Files.readString(file).strip();
    } catch (IOException absent) {
      return "";
    }
  }
}

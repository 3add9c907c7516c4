package bt.launcher;

import bt.api.Address;
import bt.console.settings.ConfStore;
import bt.core.device.Devices;
import bt.core.device.LeBond;
import bt.core.device.LinkKey;
import bt.core.device.RemoteDevice;
import bt.core.store.Store;
import bt.deploy.store.BundleStore;
import bt.deploy.store.Installed;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.stream.Collectors;
import org.osgi.framework.Version;

/**
 * The stack's writers with no stack around them, as a process that is cheap to start and kill. Each
 * takes numbered steps without end, and prints a step's number once it is acknowledged.
 */
public final class Writers {
  private static final int SLOTS = 8;

  /** Numbers in a few slots of a home. */
  interface Writer {
    void write(int slot, OptionalInt number) throws IOException;

    Map<Integer, Integer> read() throws IOException;
  }

  private Writers() {}

  /** Takes the home, and then each writer's first step; a writer without one does not run. */
  public static void main(String[] arguments) throws IOException {
    List<Writer> writers = of(Path.of(arguments[0]));
    for (int index = 0; index < arguments.length - 1; index++) {
      int which = index;
      new Thread(() -> run(which, writers.get(which), Integer.parseInt(arguments[which + 1])))
          .start();
    }
    // A test that dies must not leave this behind.
    System.in.read();
    System.exit(1);
  }

  static List<Writer> of(Path home) {
    return List.of(
        new Settings(new ConfStore(home)),
        new Bonds(home.resolve("store")),
        new Installs(new BundleStore(home)));
  }

  /** What the slots hold after this many steps. */
  static Map<Integer, Integer> after(int steps) {
    Map<Integer, Integer> slots = new HashMap<>();
    for (int step = Math.max(0, steps - SLOTS); step < steps; step++) {
      if (numberOf(step).isPresent()) {
        slots.put(step % SLOTS, step);
      }
    }
    return slots;
  }

  /** Every third step erases. */
  private static OptionalInt numberOf(int step) {
    return step % 3 == 2 ? OptionalInt.empty() : OptionalInt.of(step);
  }

  private static void run(int which, Writer writer, int first) {
    try {
      for (int step = first; ; step++) {
        writer.write(step % SLOTS, numberOf(step));
        System.out.print(which + " " + step + "\n");
      }
    } catch (IOException | RuntimeException e) {
      e.printStackTrace();
      System.exit(1);
    }
  }

  private record Settings(ConfStore conf) implements Writer {
    @Override
    public void write(int slot, OptionalInt number) throws IOException {
      if (number.isPresent()) {
        conf.set(Integer.toString(slot), Integer.toString(number.getAsInt()));
      } else {
        conf.unset(Integer.toString(slot));
      }
    }

    @Override
    public Map<Integer, Integer> read() throws IOException {
      return conf.read().entries().stream()
          .collect(
              Collectors.toMap(
                  entry -> Integer.valueOf(entry.key()), entry -> Integer.valueOf(entry.value())));
    }
  }

  /** The number is in the key: a Classic one in even slots, an LE one in the others. */
  private static final class Bonds implements Writer {
    private final Path folder;
    private Devices devices;

    Bonds(Path folder) {
      this.folder = folder;
    }

    @Override
    public void write(int slot, OptionalInt number) throws IOException {
      if (devices == null) {
        devices = open();
      }
      RemoteDevice device = devices.get(new Address(slot));
      byte[] key = ByteBuffer.allocate(16).putInt(number.orElse(0)).array();
      if (number.isEmpty()) {
        device.forget().join();
      } else if (slot % 2 == 0) {
        device.bond(new LinkKey(key, 4)).join();
      } else {
        var longTerm = Optional.of(new LeBond.LongTermKey(key, 0, 0));
        device.bond(new LeBond(longTerm, longTerm, 16, false, true, Optional.empty())).join();
      }
    }

    @Override
    public Map<Integer, Integer> read() throws IOException {
      return open().all().stream()
          .collect(
              Collectors.toMap(
                  device -> (int) device.address().bits(),
                  device -> ByteBuffer.wrap(keyOf(device)).getInt()));
    }

    private static byte[] keyOf(RemoteDevice device) {
      return device
          .linkKey()
          .map(LinkKey::value)
          .orElseGet(() -> device.leBond().flatMap(LeBond::asCentral).orElseThrow().value());
    }

    private Devices open() throws IOException {
      return new Devices(new Store(folder, bt.core.runtime.Pools.serial("disk")), device -> {});
    }
  }

  private record Installs(BundleStore store) implements Writer {
    @Override
    public void write(int slot, OptionalInt number) throws IOException {
      Map<String, Installed.Entry> entries = new HashMap<>(store.read().entries());
      entries.remove(Integer.toString(slot));
      number.ifPresent(
          major ->
              entries.put(
                  Integer.toString(slot),
                  new Installed.Entry(
                      Installed.SHIPPED, Installed.NONE, new Version(major, 0, 0))));
      store.commit(new Installed(entries, List.of()));
    }

    @Override
    public Map<Integer, Integer> read() throws IOException {
      return store.read().entries().entrySet().stream()
          .collect(
              Collectors.toMap(
                  entry -> Integer.valueOf(entry.getKey()),
                  entry -> entry.getValue().shipped().getMajor()));
    }
  }
}

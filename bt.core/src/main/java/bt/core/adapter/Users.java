package bt.core.adapter;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.adapter.AdapterManager;
import bt.api.file.FileErrors;
import bt.core.store.Store;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.System.Logger.Level;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.stream.Stream;

/** Users' names, and where their bonds are. */
final class Users {
  private static final int DEPTH_OF_A_USERS_FILES = 4;

  private Users() {}

  static boolean isName(String name) {
    return name.matches("[a-z0-9][a-z0-9_-]{0,31}");
  }

  static String nameOf(String typed) {
    String name = typed.strip().toLowerCase(Locale.ROOT);
    if (!isName(name)) {
      throw new BluetoothException(
          Reason.INVALID,
          "a user's name has 1 to 32 of a-z, 0-9, dashes and underscores, and begins with a letter or a digit");
    }
    return name;
  }

  static Path storeOf(String user, Path root) {
    return user.equals(AdapterManager.OWNER) ? root : root.resolve("users").resolve(user);
  }

  /**
   * Erases the guest's bonds, after the writes that wait.
   *
   * @return the devices that no other user knows
   */
  static CompletableFuture<Set<Address>> eraseGuest(Path root, Executor disk) {
    Path folder = storeOf(AdapterManager.GUEST, root);
    return CompletableFuture.supplyAsync(
        () -> {
          try (Stream<Path> files = Files.exists(folder) ? Files.walk(folder) : Stream.empty()) {
            Set<Address> devices = new TreeSet<>();
            for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
              Files.delete(file);
              Store.deviceOf(file).ifPresent(devices::add);
            }
            return devices.isEmpty() ? devices : withoutStored(devices, root);
          } catch (IOException | UncheckedIOException e) {
            String message =
                "the guest's bonds in " + folder + " cannot be erased: " + FileErrors.cause(e);
            System.getLogger(Users.class.getName()).log(Level.ERROR, message);
            throw new BluetoothException(Reason.FAILED, message, e);
          }
        },
        disk);
  }

  private static Set<Address> withoutStored(Set<Address> devices, Path root) {
    try (Stream<Path> files = Files.walk(root, DEPTH_OF_A_USERS_FILES)) {
      files.flatMap(file -> Store.deviceOf(file).stream()).forEach(devices::remove);
      return devices;
    } catch (IOException | UncheckedIOException e) {
      // In doubt, they are another user's too.
      return Set.of();
    }
  }
}

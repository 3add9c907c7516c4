package bt.core.adapter.context;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.adapter.AdapterManager;
import bt.api.file.FileErrors;
import bt.api.file.Folders;
import bt.core.store.Store;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.System.Logger.Level;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Users' names, and where their bonds are. */
public final class Users {
  private static final int DEPTH_OF_A_USERS_FILES = 4;

  private Users() {}

  public static boolean isName(String name) {
    return name.matches("[a-z0-9][a-z0-9_-]{0,31}");
  }

  public static String nameOf(String typed) {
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
  public static CompletableFuture<Set<Address>> eraseGuest(Path root, Executor disk) {
    Path folder = storeOf(AdapterManager.GUEST, root);
    return CompletableFuture.supplyAsync(() -> erase(folder, root), disk);
  }

  private static Set<Address> erase(Path folder, Path root) {
    Set<Address> devices;
    try {
      devices = Files.exists(folder) ? devicesUnder(folder) : new TreeSet<>();
      Folders.delete(folder);
    } catch (IOException | UncheckedIOException e) {
      String message =
          "the guest's bonds in " + folder + " cannot be erased: " + FileErrors.cause(e);
      System.getLogger(Users.class.getName()).log(Level.ERROR, message);
      throw new BluetoothException(Reason.FAILED, message, e);
    }
    try {
      if (!devices.isEmpty()) {
        devices.removeAll(devicesUnder(root));
      }
      return devices;
    } catch (IOException | UncheckedIOException e) {
      // In doubt, they are another user's too.
      return Set.of();
    }
  }

  private static Set<Address> devicesUnder(Path folder) throws IOException {
    try (Stream<Path> files = Files.walk(folder, DEPTH_OF_A_USERS_FILES)) {
      return files
          .flatMap(file -> Store.deviceOf(file).stream())
          .collect(Collectors.toCollection(TreeSet::new));
    }
  }
}

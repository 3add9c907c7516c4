package bt.core.adapter;

import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.adapter.AdapterManager;
import bt.core.runtime.FileErrors;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.System.Logger.Level;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.stream.Stream;

/** Users' names, and where their bonds are. */
final class Users {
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

  /** Erases the guest's bonds, after the writes that wait. */
  static CompletableFuture<Void> eraseGuest(Path root, Executor disk) {
    Path folder = storeOf(AdapterManager.GUEST, root);
    return CompletableFuture.runAsync(
        () -> {
          try (Stream<Path> files = Files.exists(folder) ? Files.walk(folder) : Stream.empty()) {
            for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
              Files.delete(file);
            }
          } catch (IOException | UncheckedIOException e) {
            String message =
                "the guest's bonds in " + folder + " cannot be erased: " + FileErrors.cause(e);
            System.getLogger(Users.class.getName()).log(Level.ERROR, message);
            throw new BluetoothException(Reason.FAILED, message, e);
          }
        },
        disk);
  }
}

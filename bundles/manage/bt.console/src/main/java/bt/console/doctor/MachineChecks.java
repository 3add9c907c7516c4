package bt.console.doctor;

import bt.api.file.FileErrors;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.UserPrincipal;
import java.security.Security;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** Checks of the Java, the temporary folder and the home. */
final class MachineChecks {
  /** What a cut-down Java may lack, and what then fails. */
  private static final Map<String, String> MODULES =
      new TreeMap<>(
          Map.of(
              "java.desktop", "the sound device",
              "jdk.charsets", "lyrics in some encodings",
              "jdk.net", "commands of other users",
              "jdk.unsupported", "stopping cleanly on a signal"));

  private MachineChecks() {}

  static Check java(Predicate<String> hasModule) {
    String which = Runtime.version() + " in " + System.getProperty("java.home");
    List<String> missing =
        MODULES.entrySet().stream()
            .filter(module -> !hasModule.test(module.getKey()))
            .map(module -> module.getKey() + " (for " + module.getValue() + ")")
            .collect(Collectors.toCollection(ArrayList::new));
    if (Security.getProviders("KeyAgreement.ECDH") == null) {
      missing.add("jdk.crypto.ec (for LE pairing)");
    }
    return missing.isEmpty()
        ? Check.fine("java", which)
        : Check.problem(
            "java",
            which
                + " lacks "
                + String.join(", ", missing)
                + "; use a whole Java, or one that bt-jlink made");
  }

  /**
   * jSerialComm unpacks its native code there, and so does JNA for a user without a cache folder.
   */
  static Check temporaryFolder(Path folder) {
    String cure = "; name another with BT_JAVA_OPTS=-Djava.io.tmpdir=DIR";
    try {
      Path file = Files.createTempFile(folder, "bt-doctor", "");
      boolean runs = file.toFile().setExecutable(true) && Files.isExecutable(file);
      Files.delete(file);
      return runs
          ? Check.fine("temp", folder.toString())
          : Check.problem(
              "temp", folder + " is mounted noexec, so native code cannot load from it" + cure);
    } catch (IOException e) {
      return Check.problem("temp", "cannot write in " + folder + cure);
    }
  }

  static Check home(Path home, UserPrincipal user) {
    Path nearest = home;
    while (!Files.exists(nearest) && nearest.getParent() != null) {
      nearest = nearest.getParent();
    }
    String cure = "; give another --home";
    if (!Files.isDirectory(nearest)) {
      return Check.problem("home", nearest + " is not a folder" + cure);
    }
    try {
      if (nearest.equals(home) && !Files.getOwner(home).equals(user)) {
        return Check.problem(
            "home",
            "%s belongs to %s; run bt doctor as that user, or give another --home"
                .formatted(home, Files.getOwner(home).getName()));
      }
      if (!Files.isWritable(nearest)) {
        return Check.problem("home", "cannot write in " + nearest + cure);
      }
    } catch (IOException e) {
      return Check.problem("home", FileErrors.describe(e) + cure);
    }
    if (nearest.toFile().getTotalSpace() > 0 && nearest.toFile().getUsableSpace() == 0) {
      return Check.problem(
          "home", "the disk of " + home + " is full, so no bond can be stored; free some space");
    }
    return Check.fine("home", home + (nearest.equals(home) ? "" : " (not made yet)"));
  }
}

package bt.console.access;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.nio.file.FileSystems;
import java.nio.file.attribute.GroupPrincipal;
import java.nio.file.attribute.UserPrincipal;
import java.nio.file.attribute.UserPrincipalLookupService;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** The system's users and groups, by name or by number. A look-up may block. */
public final class Accounts {
  private static final Logger LOG = System.getLogger(Accounts.class.getName());
  private static final int SECONDS_TO_ANSWER = 10;

  private Accounts() {}

  public static Optional<UserPrincipal> user(String name) {
    try {
      return Optional.of(database().lookupPrincipalByName(name));
    } catch (IOException e) {
      return Optional.empty();
    }
  }

  static Optional<GroupPrincipal> group(String name) {
    try {
      return Optional.of(database().lookupPrincipalByGroupName(name));
    } catch (IOException e) {
      return Optional.empty();
    }
  }

  /** Java has no call for this, and /etc/group would miss what a directory service knows. */
  static List<GroupPrincipal> groupsOf(UserPrincipal user) {
    try {
      Process id =
          new ProcessBuilder("id", "-G", "--", user.getName())
              .redirectError(ProcessBuilder.Redirect.DISCARD)
              .start();
      try {
        if (!id.waitFor(SECONDS_TO_ANSWER, TimeUnit.SECONDS)) {
          throw new IOException("'id' gave no answer in " + SECONDS_TO_ANSWER + " s");
        }
        return Stream.of(new String(id.getInputStream().readAllBytes(), US_ASCII).split("\\s+"))
            .flatMap(number -> group(number).stream())
            .toList();
      } finally {
        id.destroyForcibly();
      }
    } catch (IOException e) {
      LOG.log(Level.WARNING, "cannot find the groups of " + user.getName() + ": " + e.getMessage());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    return List.of();
  }

  private static UserPrincipalLookupService database() {
    return FileSystems.getDefault().getUserPrincipalLookupService();
  }
}

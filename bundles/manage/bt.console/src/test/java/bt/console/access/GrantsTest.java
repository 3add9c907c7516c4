package bt.console.access;

import static org.assertj.core.api.Assertions.assertThat;

import bt.api.adapter.Right;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Against the system's own database, in which root is in the group 0 and 54321 is nobody's. */
class GrantsTest {
  private static Grants grants(Map<String, String> settings) {
    return new Grants(key -> Optional.ofNullable(settings.get(key)));
  }

  private static Peer peer(String user, String group) {
    return new Peer(Accounts.user(user).orElseThrow(), Accounts.group(group).orElseThrow());
  }

  @Test
  void eachRightHasItsOwnListOfNamesNumbersAndGroups() {
    Grants grants =
        grants(
            Map.of(
                "rights.use",
                "no-such-user, root 54321",
                "rights.administer",
                "@54322",
                "rights.install",
                "54322"));
    assertThat(grants.rightsOf(peer("0", "54321"))).containsExactly(Right.USE);
    assertThat(grants.rightsOf(peer("54321", "54322")))
        .containsExactlyInAnyOrder(Right.USE, Right.ADMINISTER);
    assertThat(grants.rightsOf(peer("54322", "54321"))).containsExactly(Right.INSTALL);
    assertThat(grants.rightsOf(peer("54323", "54323"))).isEmpty();
  }

  @Test
  void aGroupCountsThatTheDatabaseGivesAndTheSocketDoesNot() {
    Grants grants = grants(Map.of("rights.use", "@" + Accounts.group("0").orElseThrow().getName()));
    assertThat(grants.rightsOf(peer("root", "54321"))).containsExactly(Right.USE);
    assertThat(grants.rightsOf(peer("54321", "54321"))).isEmpty();
  }

  @Test
  void listsOfNothingGrantNothing() {
    assertThat(grants(Map.of("rights.use", " , ", "rights.bundles.use", "*")).isEmpty()).isTrue();
  }

  @Test
  void aMisspeltNameAndAClosedHomeArePointedOut(@TempDir Path home) throws IOException {
    Files.setPosixFilePermissions(home, PosixFilePermissions.fromString("rwx------"));
    assertThat(grants(Map.of("rights.use", "root,@no-such-group")).obstacles(home))
        .startsWith(
            "this system has no user or group '@no-such-group'",
            "other users cannot enter " + home.toRealPath() + "; 'chmod go+x' on it lets them");
    assertThat(Grants.NONE.obstacles(home)).isEmpty();
  }
}

package bt.deploy.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BundleStoreTest {
  private static final String FIRST = "a".repeat(64) + ".jar";
  private static final String SECOND = "b".repeat(64) + ".jar";
  private static final Installed BOTH =
      new Installed(Map.of("a", entry(FIRST), "b", entry(SECOND)), List.of());

  private final List<String> warnings = new ArrayList<>();
  private BundleStore store;
  private Path record;

  @BeforeEach
  void install(@TempDir Path home) throws IOException {
    store = new BundleStore(home);
    record = store.jar("installed");
    store.commit(BOTH);
    Files.createFile(store.jar(FIRST));
    Files.createFile(store.jar(SECOND));
  }

  @Test
  void aRecordThatIsCutShortAnywhereIsKnown() throws IOException {
    String sound = Files.readString(record).strip();
    for (int length = 0; length < sound.length(); length++) {
      Files.writeString(record, sound.substring(0, length));
      assertThatThrownBy(store::read).hasMessageContaining("is damaged at line");
    }
  }

  @Test
  void eachDamagedRecordIsKeptWithItsJarsAndTheRestCounts() throws IOException {
    String first = Files.readString(record).replace("bundle b", "bundel b");
    Files.writeString(record, first);
    assertThat(store.recover(true, warnings::add).entries()).containsOnlyKeys("a");
    assertThat(store.read().entries()).containsOnlyKeys("a");

    String second = Files.readString(record).replace("0.0.0", "9999999999.0.0");
    Files.writeString(record, second);
    assertThat(store.recover(true, warnings::add)).isEqualTo(Installed.NOTHING);
    store.sweep();

    assertThat(store.jar("damaged-1/installed")).hasContent(first);
    assertThat(store.jar("damaged-1/" + SECOND)).exists();
    assertThat(store.jar("damaged-2/installed")).hasContent(second);
    assertThat(store.jar("damaged-2/" + FIRST)).exists();
    assertThat(warnings).hasSize(2).last().asString().contains("damaged-2");
  }

  @Test
  void aCommandWithoutTheHomesLockOnlyWarns() throws IOException {
    String damaged = Files.readString(record).replace("format", "formal");
    Files.writeString(record, damaged);

    assertThat(store.recover(false, warnings::add)).isEqualTo(BOTH);
    assertThat(record).hasContent(damaged);
    assertThat(warnings).singleElement().asString().contains("damaged at line 1");
  }

  @Test
  void aLaterFormatIsNoDamage() throws IOException {
    Files.writeString(record, "format 2\n");

    assertThatThrownBy(() -> store.recover(true, warnings::add))
        .hasMessageContaining("use a newer");
    assertThat(record).hasContent("format 2");
  }

  private static Installed.Entry entry(String jar) {
    return new Installed.Entry(jar, Installed.NONE, org.osgi.framework.Version.emptyVersion);
  }
}

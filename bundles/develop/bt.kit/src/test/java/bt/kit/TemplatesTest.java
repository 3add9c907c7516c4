package bt.kit;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** That the projects build and work is shown by the launcher's {@code VendorKitIT}. */
class TemplatesTest {
  private final Random random = new Random(1);

  @Test
  void aProjectUsesTheVersionsThatBluedockIsBuiltWith() throws IOException {
    String pom = render(Kind.PROFILE, "horn").get("pom.xml");
    String version = "<artifactId>(?!horn)[^<]+</artifactId><version>\\d[^<]+";

    String root = Files.readString(Path.of("../../../pom.xml")).replaceAll("\\s", "");
    String bnd = matches("(?<=<bnd.version>)[^<]+", root).get(0);

    assertThat(matches(version, pom.replaceAll("\\s", "")))
        .hasSizeGreaterThan(10)
        .isSubsetOf(matches(version, root.replace("${bnd.version}", bnd)));
  }

  @ParameterizedTest
  @EnumSource
  void noNameGivesAClassThatClashesWithAnImport(Kind kind) throws IOException {
    List<String> imported =
        matches("(?<=\\.)[A-Z]\\w+(?=;)", String.join("", render(kind, "horn").values()));
    assertThat(imported).contains("VirtualStack");

    for (String type : imported) {
      for (String suffix : kind.classes()) {
        if (type.endsWith(suffix) && !type.equals(suffix)) {
          String typed = type.substring(0, type.length() - suffix.length());
          assertThat(ProjectName.parse(typed).type() + suffix).isNotIn(imported);
        }
      }
    }
  }

  @Test
  void everyPsmIsAValidDynamicOne() throws IOException {
    for (int i = 0; i < 100; i++) {
      String sources = String.join("", render(Kind.PROFILE, "horn").values());
      int psm = Integer.decode(matches("(?<=PSM = )\\w+", sources).get(0));

      assertThat(psm).isBetween(0x1001, 0xFFFF);
      assertThat(psm & 0x0101).isOne();
    }
  }

  @Test
  void aLongNameIsCutToFitAScanResponse() throws IOException {
    String sources = String.join("", render(Kind.GATT_SERVICE, "x".repeat(64)).values());

    assertThat(sources).contains("withName(\"X" + "x".repeat(28) + "\")");
  }

  private Map<String, String> render(Kind kind, String name) throws IOException {
    return new Templates(kind, ProjectName.parse(name), "1.2.3", random).render();
  }

  private static List<String> matches(String pattern, String text) {
    return Pattern.compile(pattern).matcher(text).results().map(MatchResult::group).toList();
  }
}

package bt.kit;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.UUID;
import java.util.regex.Pattern;

/**
 * Makes a project's text files from the resources beside this class, in which {@code {{key}}}
 * stands for a value.
 */
final class Templates {
  private static final Pattern PLACE = Pattern.compile("\\{\\{(\\w+)}}");

  /** The room for a name in a scan response. */
  private static final int ADVERTISED_NAME_LIMIT = 29;

  private final Kind kind;
  private final ProjectName name;
  private final Map<String, String> values;

  Templates(Kind kind, ProjectName name, String bluedockVersion, Random random) {
    this.kind = kind;
    this.name = name;
    String title = name.title();
    values =
        Map.of(
            "name", name.dashed(),
            "title", title,
            "shortTitle",
                title.substring(0, Math.min(title.length(), ADVERTISED_NAME_LIMIT)).strip(),
            "Type", name.type(),
            "group", name.group(),
            "package", name.javaPackage(),
            "bluedock", bluedockVersion,
            "serviceUuid", UUID.randomUUID().toString(),
            "valueUuid", UUID.randomUUID().toString(),
            "psm", "0x%04X".formatted(dynamicPsm(random)));
  }

  /** The text of each file, by its path in the project. */
  Map<String, String> render() throws IOException {
    Map<String, String> files = new LinkedHashMap<>();
    files.put("pom.xml", fill("pom.xml"));
    files.put(".gitignore", "target/\n");
    files.put("README.md", fill(kind.word() + "/README.md") + fill("README.md"));
    for (String suffix : kind.classes()) {
      String path =
          "src/%s/java/%s/%s%s.java"
              .formatted(
                  suffix.endsWith("Test") ? "test" : "main",
                  name.javaPackage().replace('.', '/'),
                  name.type(),
                  suffix);
      files.put(path, fill(kind.word() + "/" + suffix + ".java.in"));
    }
    return files;
  }

  /**
   * From 0x1001 up, with an even high byte and an odd low one (Core 5.4, Vol 3, Part A, 4.2). It is
   * random so that two projects can run side by side.
   */
  private static int dynamicPsm(Random random) {
    return (random.nextInt(0x1000, 0x10000) & 0xFEFF) | 1;
  }

  private String fill(String template) throws IOException {
    try (InputStream in = Templates.class.getResourceAsStream("templates/" + template)) {
      return PLACE
          .matcher(new String(in.readAllBytes(), UTF_8))
          .replaceAll(place -> Objects.requireNonNull(values.get(place.group(1)), place.group()));
    }
  }
}

package bt.itest.interop.le;

import static org.assertj.core.api.Assertions.assertThat;

import bt.itest.interop.harness.Home;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;

/** The LE keys in the store of a stack that is not running. */
final class StoredKeys {
  private static final Pattern FIRST_DIGIT = Pattern.compile("(?m)^(le\\.key\\.\\w+=)(.)");

  private StoredKeys() {}

  /** Changes a digit of each LTK of the bond. EDIV and Rand stay, so the key is still tried. */
  static void spoil(Home home, String device) throws IOException {
    Path bond =
        home.folder()
            .resolve(
                "store/default/%s/%s.properties"
                    .formatted(home.address(), device)
                    .replace(':', '-'));
    String sound = Files.readString(bond);
    String spoilt =
        FIRST_DIGIT.matcher(sound).replaceAll(key -> "$1" + (key.group(2).equals("0") ? "1" : "0"));
    assertThat(spoilt).isNotEqualTo(sound);
    Files.writeString(bond, spoilt.replaceFirst("(?m)^checksum=.*\n", ""));
  }
}

package bt.deploy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.osgi.framework.Constants;

/** In a framework that never holds the same version of a bundle twice. */
class OneVersionAtATimeTest extends InFelix {
  @Override
  String sameVersionTwice() {
    return Constants.FRAMEWORK_BSNVERSION_SINGLE;
  }

  @Test
  void theSameVersionIsReplacedInPlaceAndPutBack() throws Exception {
    builtIn("lib", "Export-Package: p");
    builtIn("user", "Import-Package: p");
    force(jar("lib", "1", "Export-Package: p", "Build: second"));
    componentFault = bundle -> Optional.of("it threw");
    assertThatThrownBy(() -> force(jar("lib", "1", "Export-Package: p", "Build: third")))
        .hasMessage("cannot install lib: it threw");
    assertThat(running("lib").getHeaders().get("Build")).isEqualTo("second");
    assertThat(bundles()).hasSize(2).allMatch(line -> line.contains("ACTIVE"));
  }
}

package bt.itest.harness;

import static org.assertj.core.api.Assertions.assertThat;

import aQute.bnd.osgi.Builder;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.InputStream;

/**
 * Makes a bundle of a package under {@code bt.itest.sample}, with bnd, as a vendor's build would.
 */
public final class SampleBundle {
  private SampleBundle() {}

  public static InputStream build(String symbolicName) throws Exception {
    try (Builder bnd = new Builder()) {
      bnd.addClasspath(Checkout.TARGET.resolve("test-classes").toFile());
      bnd.addClasspath(Checkout.dependency("bt.api").toFile());
      bnd.addClasspath(Checkout.dependency("bt.hci").toFile());
      bnd.setBundleSymbolicName(symbolicName);
      bnd.setPrivatePackage(symbolicName);
      bnd.setImportPackage("!org.jspecify.annotations, *");
      ByteArrayOutputStream jar = new ByteArrayOutputStream();
      bnd.build().write(jar);
      assertThat(bnd.getErrors()).as("bnd's errors").isEmpty();
      return new ByteArrayInputStream(jar.toByteArray());
    }
  }
}

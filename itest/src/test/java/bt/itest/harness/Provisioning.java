package bt.itest.harness;

import static org.ops4j.pax.exam.CoreOptions.bootDelegationPackages;
import static org.ops4j.pax.exam.CoreOptions.bundle;
import static org.ops4j.pax.exam.CoreOptions.frameworkProperty;
import static org.ops4j.pax.exam.CoreOptions.systemProperty;

import bt.api.adapter.Adapter;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.ops4j.pax.exam.ExamSystem;
import org.ops4j.pax.exam.Option;
import org.ops4j.pax.exam.TestProbeBuilder;
import org.osgi.framework.Constants;

/** What each test's framework holds. */
final class Provisioning {
  private static final List<String> BUNDLES =
      List.of(
          "org.osgi.util.function",
          "org.osgi.util.promise",
          "org.osgi.service.component",
          "org.osgi.service.log",
          "org.apache.felix.configadmin",
          "org.apache.felix.metatype",
          "org.apache.felix.scr",
          "picocli",
          "gson",
          "bt.api",
          "bt.testkit",
          "bt.hci",
          "bt.core",
          "bt.radio",
          "bt.codec.sbc",
          "bt.media",
          "bt.lyrics",
          "bt.profile.gatt",
          "bt.profile.a2dp",
          "bt.profile.avrcp");

  private static byte[] probe;

  private Provisioning() {}

  static Option[] options() throws IOException {
    Path homes = Files.createDirectories(Checkout.TARGET.resolve("homes"));
    List<Option> options = new ArrayList<>();
    options.add(
        frameworkProperty(Adapter.HOME).value(Files.createTempDirectory(homes, "home").toString()));
    options.add(systemProperty("pax.exam.osgi.unresolved.fail").value("true"));
    // The probe takes its tools from the class path, so they are loaded once for all tests.
    options.add(
        frameworkProperty(Constants.FRAMEWORK_BUNDLE_PARENT)
            .value(Constants.FRAMEWORK_BUNDLE_PARENT_FRAMEWORK));
    options.add(
        bootDelegationPackages("org.junit.*", "org.assertj.*", "org.opentest4j", "aQute.*"));
    BUNDLES.forEach(name -> options.add(bundle(Checkout.dependency(name).toUri().toString())));
    return options.toArray(Option[]::new);
  }

  /** A bundle of all the test classes. It is the same for every test, so it is built once. */
  static synchronized InputStream probe(ExamSystem system) throws IOException {
    if (probe == null) {
      TestProbeBuilder builder = system.createProbe();
      builder.addTest(InFelix.class);
      try (InputStream built = builder.build().getStream()) {
        probe = built.readAllBytes();
      }
    }
    return new ByteArrayInputStream(probe);
  }
}

package bt.launcher;

import static org.assertj.core.api.Assertions.assertThat;

import bt.launcher.Shell.Result;
import bt.launcher.vendor.Jar;
import bt.launcher.vendor.Trouble;
import bt.testkit.Await;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Bad updates of the A2DP bundle, all in one stack, while it plays one song to the car. */
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class BadBundleIT {
  private static final String A2DP = "bt.profile.a2dp";
  private static final int SIGNED = Order.DEFAULT + 1;

  private static Shell shell;
  private static Drive drive;
  private static Path file;

  @BeforeAll
  static void play(@TempDir Path root) throws IOException {
    shell = new Shell(root);
    shell.javaOption("-Dbt.deploy.timeout=3000");
    file = shell.folder.resolve("update.jar");
    drive = new Drive(shell);
    drive.play();
  }

  @AfterAll
  static void stop() {
    shell.close();
  }

  private static Jar update() throws IOException {
    return Jar.copyOf(Shell.builtIn(A2DP)).header("Bundle-Version", "9");
  }

  private static void assertRefused(Jar jar, String why) throws IOException {
    jar.write(file);
    assertRefused(why);
  }

  private static void assertRefused(String why, Path... before) {
    String bundles = shell.ask("bundles");
    long heard = drive.heard();
    Result result =
        shell.call(
            Stream.of(List.of("install"), List.of(before), List.of(file))
                .flatMap(List::stream)
                .toArray());
    assertThat(result.status()).as(result.toString()).isOne();
    assertThat(result.out()).isEmpty();
    assertThat(result.err()).hasLineCount(1).startsWith("bt: cannot install ").contains(why);
    assertThat(shell.ask("bundles")).isEqualTo(bundles);
    drive.assertPlaysOn(heard);
  }

  @Test
  void notAJar() throws IOException {
    Files.writeString(file, "<html>404</html>");
    assertRefused("it is not a jar");
  }

  @Test
  void cutShort() throws IOException {
    byte[] whole = Files.readAllBytes(update().write(file));
    Files.write(file, Arrays.copyOf(whole, whole.length / 2));
    assertRefused("cut short");
  }

  @Test
  void notABundle() throws IOException {
    assertRefused(new Jar().with(Trouble.class), "it is not a bundle");
  }

  @Test
  void aMissingImport() throws IOException {
    assertRefused(
        update().adding("Import-Package", "org.example.dsp"),
        "it needs the package org.example.dsp, which no bundle offers");
  }

  @Test
  void tooNewAnApi() throws IOException {
    assertRefused(
        update().header("Import-Package", "bt.api.profile;version=\"[99,100)\""),
        "bt.api.profile 99.0.0 to below 100.0.0, which this Bluedock does not have");
  }

  @Test
  void tooNewAJava() throws IOException {
    assertRefused(
        update()
            .header("Require-Capability", "osgi.ee;filter:=\"(&(osgi.ee=JavaSE)(version=99))\""),
        "it needs JavaSE 99");
    byte[] head = {(byte) 0xCA, (byte) 0xFE, (byte) 0xBA, (byte) 0xBE, 0, 0, 0, (byte) 143};
    assertRefused(update().with("New.class", head), "its classes need Java 99");
  }

  @ParameterizedTest
  @CsvSource({
    "activator, throws, its activator threw java.lang.IllegalStateException: no licence",
    "component, throws, its component trouble threw java.lang.IllegalStateException: no licence",
    "profile, throws, no licence",
    "activator, hangs, it did not start within 3 s",
    "component, hangs, it did not start within 3 s"
  })
  void aStartThatThrowsOrHangs(String where, String what, String why) throws IOException {
    assertRefused(Trouble.in(update(), where, what), why);
  }

  @Test
  void aComponentThatCannotBeLoaded() throws IOException {
    Jar jar = Trouble.in(update(), "component", "throws");
    assertRefused(
        jar.without("bt/launcher/vendor/Jar.class"),
        "its component trouble cannot be loaded: java.lang.NoClassDefFoundError");
    assertRefused(
        update().without("bt/profile/a2dp/A2dpSinkProfile.class"),
        "cannot be loaded: java.lang.ClassNotFoundException");
  }

  @Test
  void oneBadJarTakesTheGoodOnesBackWithIt() throws IOException {
    Path good = update().write(shell.folder.resolve("good.jar"));
    Trouble.in(Jar.bundle("other", "1"), "profile", "throws").write(file);
    assertRefused("no licence", good);
  }

  @Test
  void aBuildThatLostItsProfiles() throws IOException {
    assertRefused(Jar.bundle(A2DP, "9"), "it does not offer the profile a2dp-s");
  }

  @Test
  void tooLargeWhenUnpacked() throws IOException {
    Jar jar = update();
    byte[] mebibyte = new byte[1 << 20];
    for (int i = 0; i < 128; i++) {
      jar.with("padding" + i, mebibyte);
    }
    assertRefused(jar, "it is larger than 128 MiB when unpacked");
  }

  @Test
  @Order(SIGNED)
  void aTamperedEntryAnAddedOneAndAnUntrustedSigner() throws IOException {
    Path signed = sign("vendor");
    String entry = "bt/profile/a2dp/A2dpSourceProfile.class";
    assertRefused(Jar.copyOf(signed).with(entry, "other"), "it was changed after it was signed");

    jdk("keytool -exportcert -keystore keys -storepass secret -alias vendor -file vendor.cer");
    assertThat(shell.out("trust", "add", "vendor.cer")).startsWith("trusted CN=vendor");
    assertRefused(Jar.copyOf(signed).with(entry, "other"), "digest error for " + entry);
    assertRefused(Jar.copyOf(signed).with("Extra.class", "x"), "entry Extra.class is not signed");
    assertRefused(Jar.copyOf(sign("stranger")), "its signer CN=stranger");
    assertRefused(update(), "it is not signed");
  }

  @Test
  @Order(SIGNED + 1)
  void afterAllThatAGoodOneIsDroppedInAndRolledBackAndTheStackStops() throws IOException {
    long heard = drive.heard();
    Files.copy(shell.folder.resolve("vendor.jar"), shell.home.resolve("drop/a2dp.jar"));
    Await.until("it is installed", () -> drive.stack.err().contains("updated " + A2DP));
    drive.assertPlaysOn(heard);
    assertThat(shell.ask("rollback", A2DP)).startsWith("rolled back " + A2DP + " from 9.0.0");
    drive.assertPlaysOn(heard);
    assertThat(drive.stack.stop().status()).isZero();
    assertThat(drive.stack.err()).doesNotContain("without waiting");
  }

  private static Path sign(String signer) throws IOException {
    Path jar = update().write(shell.folder.resolve(signer + ".jar"));
    jdk(
        "keytool -genkeypair -keystore keys -storepass secret -keyalg EC -alias %1$s -dname CN=%1$s"
            .formatted(signer));
    jdk("jarsigner -keystore keys -storepass secret %1$s.jar %1$s".formatted(signer));
    return jar;
  }

  private static void jdk(String line) throws IOException {
    ProcessBuilder builder = shell.builder().redirectErrorStream(true);
    builder.command(line.split(" "));
    builder
        .command()
        .set(
            0,
            Path.of(System.getProperty("java.home"), "bin", builder.command().get(0)).toString());
    builder.environment().put("LC_ALL", "C.UTF-8");
    Process tool = shell.start(builder);
    String said = new String(tool.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    assertThat(tool.onExit().join().exitValue()).as(said).isZero();
  }
}

package bt.itest.interop;

import static org.assertj.core.api.Assertions.assertThat;

import bt.itest.interop.harness.Air;
import bt.itest.interop.harness.Bench;
import bt.itest.interop.harness.Home;
import bt.itest.interop.harness.Job;
import bt.itest.interop.harness.Linux;
import bt.itest.interop.harness.Log;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The pairings that need a user, on our radio, begun by each side. */
@Tag("interop")
class PairWithLinuxIT {
  enum Initiator {
    WE,
    LINUX
  }

  private static final String LINK_KEY_NOTIFICATION = "bthci_evt.code == 0x18";
  private static final String[] LEGACY_KEY = {"0x00"};
  private static final String[] AUTHENTICATED_KEY = {"0x05", "0x08"};

  /** A controller leaves Simple Pairing mode only through a reset. */
  private static final String SET_SIMPLE_PAIRING =
      "btmgmt power off && btmgmt ssp %s && btmgmt power on";

  @RegisterExtension final Bench bench = new Bench();

  private Linux linux;
  private Home home;

  /** Our user's terminal. */
  private Job ours;

  /** The command that began the pairing. */
  private Job pairing;

  @BeforeEach
  void start() {
    linux = bench.linux(Air.RADIO);
    home = bench.home().run(linux.transport());
  }

  @ParameterizedTest
  @EnumSource
  void pin(Initiator initiator) {
    linux.afterTest(SET_SIMPLE_PAIRING.formatted("on"));
    linux.sh(SET_SIMPLE_PAIRING, "off");
    Log theirs = linux.agent("KeyboardDisplay");

    begin(initiator, "--pin", "0000");

    assertBonded(LEGACY_KEY);
    theirs.await("^pin ");
  }

  @ParameterizedTest
  @EnumSource
  void numericComparison(Initiator initiator) {
    Log theirs = linux.agent("DisplayYesNo");

    begin(initiator);
    assertThat(ours.out().await("show (\\d{6})\\?")).isEqualTo(theirs.await("^confirm (\\d{6})"));
    ours.type("y");

    assertBonded(AUTHENTICATED_KEY);
  }

  @ParameterizedTest
  @EnumSource
  void passkeyThatLinuxTypes(Initiator initiator) throws IOException {
    Path keyboard = Files.createFile(linux.newFile("passkey"));
    linux.afterTest("rm passkey");
    linux.agent("KeyboardOnly");

    begin(initiator);
    Files.writeString(keyboard, ours.out().await("type (\\d{6}) on"));

    assertBonded(AUTHENTICATED_KEY);
  }

  @ParameterizedTest
  @EnumSource
  void passkeyThatWeType(Initiator initiator) {
    Log theirs = linux.agent("DisplayYesNo");

    begin(initiator, "--io", "keyboard-only");
    ours.out().await("The six digits");
    ours.type(theirs.await("^passkey (\\d{6})"));

    assertBonded(AUTHENTICATED_KEY);
  }

  private void begin(Initiator initiator, String... options) {
    Stream<String> command =
        initiator == Initiator.WE
            ? Stream.of("pair", linux.address())
            : Stream.of("pairable", "300");
    ours = home.startOnTerminal(Stream.concat(command, Stream.of(options)).toArray(String[]::new));
    pairing = ours;
    if (initiator == Initiator.LINUX) {
      ours.out().await("pairable as");
      linux.discover(home.address());
      pairing = linux.pair(home.address());
    }
  }

  private void assertBonded(String... keyTypes) {
    pairing.succeed();
    ours.out().await("paired with");
    linux.awaitInfo(home.address(), "Bonded: yes");
    assertThat(home.deviceIs(linux.address(), "bonded")).isTrue();
    assertThat(home.stop().fields(LINK_KEY_NOTIFICATION, "bthci_evt.key_type"))
        .singleElement()
        .isIn((Object[]) keyTypes);
  }
}

package bt.console.doctor;

import static org.assertj.core.api.Assertions.assertThat;

import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DoctorTest {
  private static final Identity BOARD =
      new Identity("C0:00:00:00:00:01", 13, 0x59, List.of("LE"), Optional.of("ZephyrDriver"));

  private final List<String> tried = new ArrayList<>();

  /** A port on which every setting is silent but those given. */
  private Diagnosis diagnose(String answers, Map<String, Reason> failures) throws Exception {
    return Diagnosis.probing(
        "a",
        List.of("b", "c", "d"),
        spec -> {
          tried.add(spec);
          if (spec.equals(answers)) {
            return BOARD;
          }
          throw new BluetoothException(
              failures.getOrDefault(spec, Reason.TIMEOUT), "trouble on " + spec);
        });
  }

  @Test
  void aControllerThatAnswersIsDescribed() throws Exception {
    assertThat(diagnose("a", Map.of()).check())
        .isEqualTo(
            Check.fine(
                "controller",
                "a: C0:00:00:00:00:01, Bluetooth 5.4, company 0x0059, LE only, chip driver ZephyrDriver"));
  }

  @Test
  void aSilentPortIsTriedInOtherWaysUntilOneWorks() throws Exception {
    Diagnosis diagnosis = diagnose("c", Map.of("b", Reason.DISCONNECTED));
    assertThat(tried).containsExactly("a", "b", "c");
    assertThat(diagnosis.spec()).isEqualTo("c");
    assertThat(diagnosis.check().ok()).isFalse();
    assertThat(diagnosis.check().detail()).contains("bt config set transport c");
  }

  @Test
  void aPortThatDoesNotOpenIsNotTriedAgain() throws Exception {
    assertThat(diagnose("b", Map.of("a", Reason.DISCONNECTED)).check())
        .isEqualTo(Check.problem("controller", "trouble on a"));
  }

  @Test
  void aControllerThatAnswersAndThenFailsEndsTheSearch() throws Exception {
    assertThat(diagnose("d", Map.of("b", Reason.FAILED)).check().detail())
        .endsWith("on b a controller does, but trouble on b");
  }

  @Test
  void utterSilencePointsAtTheWires() throws Exception {
    assertThat(diagnose("", Map.of()).check().detail()).contains("3 other settings", "TX and RX");
  }

  @Test
  void aStackThatWasTurnedOffLeavesItsPortFree() {
    assertThat(
            new RunningStack(1, "serial:a,h5", "ON", Optional.empty(), Optional.empty())
                .uses("serial:a"))
        .isTrue();
    assertThat(
            new RunningStack(1, "serial:a", "ON", Optional.empty(), Optional.empty())
                .uses("serial:b"))
        .isFalse();
    assertThat(
            new RunningStack(1, "serial:a", "OFF", Optional.empty(), Optional.empty())
                .uses("serial:a"))
        .isFalse();
    assertThat(
            new RunningStack(1, "serial:a", "OFF", Optional.of("silence"), Optional.empty())
                .uses("serial:a"))
        .isTrue();
  }

  @Test
  void checksTheMachine(@TempDir Path folder) throws IOException {
    assertThat(MachineChecks.java(module -> !module.equals("java.desktop")).detail())
        .contains("lacks java.desktop (for the sound device);");
    assertThat(MachineChecks.temporaryFolder(folder).ok()).isTrue();
    assertThat(MachineChecks.temporaryFolder(folder.resolve("absent")).detail())
        .contains("cannot write");
    assertThat(folder).isEmptyDirectory();

    var owner = Files.getOwner(folder);
    assertThat(MachineChecks.home(folder.resolve("a/b"), owner).detail())
        .endsWith("(not made yet)");
    assertThat(MachineChecks.home(folder, () -> "another").detail())
        .contains("belongs to " + owner.getName());
    Path file = Files.createFile(folder.resolve("file"));
    assertThat(MachineChecks.home(file.resolve("home"), owner).detail())
        .contains("file is not a folder");
  }
}

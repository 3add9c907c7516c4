package bt.launcher;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CompletionIT {
  /**
   * Prints bash's choices for each line that it is given, whose last word is the one being typed.
   */
  private static final String TAB =
      """
      source "$1"
      PATH=$2:$PATH
      for line in "${@:3}"; do
        IFS=, read -ra COMP_WORDS <<<"$line,"
        COMP_CWORD=$((${#COMP_WORDS[@]} - 1))
        _bt
        echo "${COMPREPLY[*]}"
      done
      """;

  @Test
  void completesCommandsOptionsAndSettingsOfInstalledBundlesToo(@TempDir Path root)
      throws IOException {
    try (Shell shell = new Shell(root)) {
      shell.patientStack();
      shell.ask("install", "bt.profile.spp");
      shell.script = Path.of("bash");

      String choices =
          shell.out(
              "-c",
              TAB,
              "bash",
              Shell.DIST.resolve("share/completion/bt.bash").toString(),
              Shell.DIST.resolve("bin").toString(),
              "bt,sp",
              "bt,--home,=," + shell.home + ",spp,",
              "bt,spp,listen,--e",
              "bt,config,set,transp",
              "bt,--ho",
              "bt,--home,",
              "bt,lyrics,");

      assertThat(choices.lines())
          .containsExactly("spp", "connect listen", "--echo", "transport", "--home", "", "");
    }
  }
}

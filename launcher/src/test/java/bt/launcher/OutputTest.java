package bt.launcher;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.PrintStream;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class OutputTest {
  @Test
  void theProgressLineStaysBelowOtherOutput() throws IOException {
    ByteArrayOutputStream terminal = new ByteArrayOutputStream();
    Terminal screen = new Terminal(terminal, terminal, () -> new TerminalSize(24, 80));
    screen.progress("0:01");
    screen.output("out\n".getBytes(UTF_8));
    screen.line("a\033b");
    screen.progress("");
    String shown = terminal.toString(UTF_8).replace("\r\033[K", "|").replaceAll("\033\\[\\?7.", "");
    assertThat(shown).isEqualTo("|0:01|out\n|0:01|a\\u001bb\n|0:01|");
  }

  @Test
  void aTableIsFittedToTheWindowAndErasedWhole() {
    ByteArrayOutputStream terminal = new ByteArrayOutputStream();
    Terminal screen = new Terminal(terminal, terminal, () -> new TerminalSize(4, 7));
    screen.progress("head\n客厅的灯\nb\nc\ntotal");
    screen.progress("");
    assertThat(terminal.toString(UTF_8).replaceAll("\033\\[\\?7.", ""))
        .isEqualTo("\r\033[Khead\r\n客厅…\r\ntotal\r\033[A\033[A\r\033[C\033[J\r\033[K");
  }

  @Test
  void aPrintedStackTraceShrinksToItsMessages() {
    List<String> log = new ArrayList<>();
    new IOException("outer", new EOFException("内"))
        .printStackTrace(new PrintStream(new StrayOutput(log::add, false), true, UTF_8));
    assertThat(log)
        .containsExactly("java.io.IOException: outer", "Caused by: java.io.EOFException: 内");
  }
}

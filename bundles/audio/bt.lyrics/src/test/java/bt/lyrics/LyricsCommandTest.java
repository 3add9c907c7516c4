package bt.lyrics;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import bt.api.command.Invocation;
import java.io.IOException;
import java.lang.reflect.Proxy;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import picocli.CommandLine;

class LyricsCommandTest {
  @TempDir Path folder;

  @Test
  void printsEachLineAndWarnsOfThoseWithoutATime() throws IOException {
    Files.writeString(folder.resolve("song.lrc"), "[0:01.5]晚风\nwords\n", Charset.forName("GBK"));
    assertThat(run("song.lrc", "--encoding", "gbk", "--json"))
        .containsExactly(
            "printJson {ms=1500, text=晚风}", "note warning: line 2 has no time and is left out");
  }

  @Test
  void anUnknownEncodingIsWrongUsage() {
    assertThatThrownBy(() -> run("song.lrc", "--encoding", "klingon"))
        .isInstanceOf(CommandLine.ParameterException.class)
        .hasMessageContaining("klingon");
  }

  private List<String> run(String... arguments) throws IOException {
    List<String> calls = new ArrayList<>();
    Object user =
        Proxy.newProxyInstance(
            Invocation.class.getClassLoader(),
            new Class<?>[] {Invocation.class},
            (proxy, method, given) ->
                given[0] instanceof Path path
                    ? folder.resolve(path)
                    : calls.add(method.getName() + " " + given[0]));
    CommandLine.populateCommand(new LyricsCommand(), arguments).run((Invocation) user);
    return calls;
  }
}

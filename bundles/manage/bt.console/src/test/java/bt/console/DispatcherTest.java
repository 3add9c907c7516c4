package bt.console;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import bt.api.BluetoothException;
import bt.api.command.Command;
import bt.api.command.Invocation;
import bt.console.Bench.Result;
import bt.console.Commands.Need;
import bt.console.wire.Frame;
import bt.console.wire.Frame.Kind;
import bt.console.wire.Wire;
import bt.testkit.Await;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import picocli.CommandLine;

class DispatcherTest {
  private final Bench bench = new Bench();

  @CommandLine.Command(description = "Says it back.", subcommands = Twice.class)
  static class Echo implements Command {
    @CommandLine.Option(names = "--loud")
    boolean loud;

    @CommandLine.Parameters(arity = "0..1")
    String word = "";

    @Override
    public void run(Invocation invocation) {
      invocation.print(loud ? word + "!" : word);
    }
  }

  @CommandLine.Command(name = "twice", description = "Says it twice.")
  static class Twice implements Command {
    @CommandLine.Parameters String word;

    @Override
    public void run(Invocation invocation) {
      invocation.print(word + word);
    }
  }

  @CommandLine.Command
  record Does(Command body) implements Command {
    @Override
    public void run(Invocation invocation) throws IOException, InterruptedException {
      body.run(invocation);
    }
  }

  @BeforeEach
  void addEcho() {
    bench.add("echo", Need.STACK, Echo::new);
  }

  @AfterEach
  void everyInstanceIsGivenBack() {
    Await.until("no command is on instance", () -> bench.inUse.get() == 0);
  }

  private Wire start(Command body) throws IOException {
    bench.add("do", Need.STACK, () -> new Does(body));
    return bench.start("do");
  }

  private Result run(Command body) throws IOException {
    return Bench.finish(start(body));
  }

  private static void sleepForever() throws InterruptedException {
    new CountDownLatch(1).await();
  }

  @Test
  void eachUseFillsAFreshInstance() throws IOException {
    assertThat(bench.run("echo", "--loud", "你好")).isEqualTo(new Result(0, "你好!\n", ""));
    assertThat(bench.run("echo", "")).isEqualTo(new Result(0, "\n", ""));
    assertThat(bench.run("echo", "twice", "a").out()).isEqualTo("aa\n");
  }

  @Test
  void anArgumentWithAnAtSignIsNotAFile(@TempDir Path folder) throws IOException {
    String word = "@" + Files.writeString(folder.resolve("words"), "secret");
    assertThat(bench.run("echo", word).out()).isEqualTo(word + "\n");
  }

  @Test
  void everyCommandAndSubcommandHasHelpEvenWithoutAStack() throws IOException {
    bench.isStack = false;
    assertThat(bench.run("echo", "--help").out()).contains("Usage: bt echo", "Says it back.");
    assertThat(bench.run("echo", "twice", "-h").out()).contains("Usage: bt echo twice");
    assertThat(bench.run("help", "echo")).isEqualTo(bench.run("echo", "--help"));
    assertThat(bench.run().out()).containsPattern("echo +Says it back");
    assertThat(bench.run("--version")).isEqualTo(new Result(0, "Bluedock 1.2.3\n", ""));
  }

  @Test
  void wrongUsageGetsOneLineAndStatusTwo() throws IOException {
    assertThat(bench.run("ehco"))
        .isEqualTo(new Result(2, "", "bt: unknown command 'ehco'; did you mean 'echo'?\n"));
    assertThat(bench.run("echo", "--lod"))
        .isEqualTo(new Result(2, "", "bt: Unknown option: '--lod'; did you mean '--loud'?\n"));
    assertThat(bench.run("echo", "--home", "x").err()).endsWith("comes before the command\n");
    assertThat(bench.run("echo", "twice").err()).endsWith("see 'bt echo twice --help'\n");
  }

  @Test
  void aFailureGetsOneLineAndStatusOne() throws IOException {
    assertThat(
            run(
                user -> {
                  throw new BluetoothException(BluetoothException.Reason.REFUSED, "no\nway");
                }))
        .isEqualTo(new Result(1, "", "bt: no\\u000away\n"));
    assertThat(run(user -> Files.size(user.resolve(Path.of("song.wav")))))
        .isEqualTo(new Result(1, "", "bt: /users/folder/song.wav: no such file or folder\n"));
    assertThat(run(user -> user.print(List.<String>of().get(0))).err())
        .startsWith("bt: the command broke: java.lang.")
        .hasLineCount(1);
  }

  @Test
  void commandsRunOnlyWhereTheyBelong() throws IOException {
    bench.add("alone", Need.STANDALONE, Echo::new);
    assertThat(bench.run("alone", "x")).isEqualTo(new Result(-1, "", ""));
    bench.isStack = false;
    assertThat(bench.run("alone", "x").out()).isEqualTo("x\n");
    assertThat(bench.run("echo", "x"))
        .isEqualTo(
            new Result(1, "", "bt: no stack is running in /home; start one with 'bt run'\n"));
  }

  @Test
  void aPeersTextCannotSteerTheTerminal() throws IOException {
    String name = "车\033[2J\177\233\"";
    Result result =
        run(
            user -> {
              user.print(name);
              user.printJson(Arrays.asList(Map.of("name", name), null, 1.5, true));
              user.note(name);
            });
    assertThat(result.out().lines())
        .containsExactly(
            "车\\u001b[2J\\u007f\\u009b\"",
            "[{\"name\":\"车\\u001b[2J\\u007f\\u009b\\\"\"},null,1.5,true]");
    assertThat(result.err()).isEqualTo("车\\u001b[2J\\u007f\\u009b\"\n");
  }

  @Test
  void aLineLongerThanAFrameArrivesWhole() throws IOException {
    String line = "歌".repeat(Frame.MAX_DATA);
    assertThat(run(user -> user.print(line)).out()).isEqualTo(line + "\n");
  }

  @Test
  void inputIsFetchedAsItIsRead() throws IOException {
    Wire wire = start(user -> user.print(new String(user.input().readAllBytes(), UTF_8)));
    for (String piece : List.of("ab", "c", "")) {
      assertThat(wire.read().kind()).isEqualTo(Kind.READ);
      wire.write(Frame.of(Kind.INPUT, piece));
    }
    assertThat(Bench.finish(wire).out()).isEqualTo("abc\n");
  }

  @Test
  void anInterruptedCommandCanStillReport() throws IOException {
    Wire wire =
        start(
            user -> {
              try {
                sleepForever();
              } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
                user.print("saved");
              }
            });
    wire.write(Frame.of(Kind.INTERRUPT));
    assertThat(Bench.finish(wire)).isEqualTo(new Result(0, "saved\n", ""));
  }

  @Test
  void aClientThatLeavesEndsACommandThatFloodsIt() throws IOException {
    CompletableFuture<Void> ended = new CompletableFuture<>();
    try (Wire wire =
        start(
            user -> {
              while (!Thread.interrupted()) {
                user.print("x".repeat(10_000));
              }
              ended.complete(null);
            })) {
      wire.read();
    }
    assertThat(ended).succeedsWithin(Duration.ofSeconds(30));
  }

  @Test
  void clientsAreBoundedAndToldWhenTheStackStops() throws IOException {
    List<Wire> clients = new ArrayList<>();
    while (clients.size() < Sessions.MAX_CLIENTS) {
      clients.add(start(user -> sleepForever()));
    }
    assertThat(Bench.finish(bench.connect()).err()).contains("already running 32 commands");
    bench.sessions.close();
    for (Wire client : clients) {
      assertThat(Bench.finish(client)).isEqualTo(new Result(1, "", "bt: the stack is stopping\n"));
    }
  }

  @Test
  void anotherVersionOfTheProtocolIsExplained() throws IOException {
    Wire wire = bench.connect();
    wire.write(new Frame(Kind.REQUEST, new byte[] {2, 0, '/'}));
    assertThat(Bench.finish(wire).err()).contains("protocol 1 and this bt speaks 2; restart");
  }

  @Test
  void helpWithHelpIsTheOverviewHoweverOftenItIsAskedFor() throws IOException {
    String[] words = Collections.nCopies(50_000, "help").toArray(String[]::new);
    assertThat(bench.run(words)).isEqualTo(bench.run("--help"));
  }
}

package bt.console;

import static org.assertj.core.api.Assertions.assertThat;

import bt.api.adapter.PairingAgent;
import bt.api.adapter.Right;
import bt.api.command.Command;
import bt.api.command.Invocation;
import bt.console.Bench.Result;
import bt.console.Commands.Need;
import bt.console.DispatcherTest.Does;
import bt.console.wire.Wire;
import bt.testkit.Await;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import picocli.CommandLine;

class RightsTest {
  private final Bench bench = new Bench();
  private final List<String> parsed = new CopyOnWriteArrayList<>();

  @CommandLine.Command(description = "Notes its word.")
  final class Notes implements Command {
    @CommandLine.Parameters
    void setWord(String word) {
      parsed.add(word);
    }

    @Override
    public void run(Invocation invocation) {
      invocation.print(invocation.caller().name());
    }
  }

  @BeforeEach
  void addCommands() {
    bench.add("note", Need.STACK, Notes::new);
    bench.add("wait", Need.STACK, () -> new Does(invocation -> new CountDownLatch(1).await()));
  }

  @AfterEach
  void endCommands() {
    bench.sessions.close();
  }

  private void become(String user, Right... rights) {
    bench.client = new Client(user, false, () -> Set.of(rights));
  }

  private void occupy(int places) throws IOException {
    for (int i = 0; i < places; i++) {
      bench.start("wait");
    }
  }

  @Test
  void aUserWithoutRightsGetsOneLineBeforeSayingAnything() throws IOException {
    become("eve");
    Result result = Bench.finish(bench.connect());
    assertThat(result.status()).isOne();
    assertThat(result.out()).isEmpty();
    assertThat(result.err()).hasLineCount(1).startsWith("bt: user eve has no rights on this stack");
  }

  @Test
  void withoutTheCommandsRightItsArgumentsAreNotParsed() throws IOException {
    bench.rights.put("note", Right.ADMINISTER);
    become("ann", Right.USE, Right.INSTALL);
    assertThat(bench.run("note", "a"))
        .isEqualTo(new Result(1, "", "bt: user ann lacks the right to administer\n"));
    assertThat(bench.run("note", "b", "--help").out()).contains("Usage: bt note");
    become("ann", Right.ADMINISTER);
    assertThat(bench.run("note", "c")).isEqualTo(new Result(0, "user ann\n", ""));
    assertThat(parsed).containsExactly("c");
  }

  @Test
  void aCommandThatStatesNoRightOrAnUnknownOneIsNotOpenToUsers() {
    assertThat(Registry.rightNamed("Use")).isEqualTo(Right.USE);
    assertThat(Registry.rightNamed(null)).isEqualTo(Right.ADMINISTER);
    assertThat(Registry.rightNamed("uses")).isEqualTo(Right.INSTALL);
  }

  @Test
  void aPathIsResolvedOnlyForThoseWhoMayInstall() throws IOException {
    bench.add(
        "open",
        Need.STACK,
        () -> new Does(user -> user.print(user.resolve(Path.of("a.wav")).toString())));
    become("ann", Right.USE, Right.ADMINISTER);
    assertThat(bench.run("open").err()).contains("will not open 'a.wav'", "standard input");
    become("ann", Right.USE, Right.INSTALL);
    assertThat(bench.run("open").out()).isEqualTo("/users/folder/a.wav\n");
  }

  @Test
  void onlyThoseWhoMayPairAnswerPairingQuestions() throws IOException {
    PairingAgent agent = Stub.of(PairingAgent.class, Map.of());
    bench.add(
        "answer", Need.STACK, () -> new Does(user -> user.publish(PairingAgent.class, agent)));
    become("ann", Right.USE);
    assertThat(bench.run("answer").err()).isEqualTo("bt: user ann lacks the right to administer\n");
  }

  @Test
  void otherUsersCannotTakeTheOwnersPlaces() throws IOException {
    become("ann", Right.USE);
    occupy(Sessions.MAX_OF_EACH_OTHER);
    assertThat(Bench.finish(bench.connect()).err()).contains("8 commands of yours");
    become("bob", Right.USE);
    occupy(Sessions.MAX_OF_OTHERS - Sessions.MAX_OF_EACH_OTHER);
    become("cy", Right.USE);
    assertThat(Bench.finish(bench.connect()).err()).contains("16 commands of users other");
    bench.client = Client.owner("olga");
    occupy(Sessions.MAX_CLIENTS - 1);
    assertThat(bench.run("note", "a").status()).isZero();
  }

  @Test
  void losingARightEndsTheUsersCommandsAndNobodyElses() throws IOException {
    Wire owners = bench.start("wait");
    AtomicReference<Set<Right>> rights = new AtomicReference<>(Set.of(Right.USE));
    bench.client = new Client("ann", false, rights::get);
    Wire anns = bench.start("wait");
    Await.until("both run", () -> bench.inUse.get() == 2);
    rights.set(Set.of(Right.ADMINISTER));
    bench.sessions.reviewRights();
    assertThat(Bench.finish(anns).err()).contains("user ann has lost a right");
    bench.sessions.close();
    assertThat(Bench.finish(owners).err()).contains("the stack is stopping");
  }
}

package bt.console.command.pairing;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import bt.api.adapter.BondState;
import bt.api.adapter.Device;
import bt.api.adapter.PairingAgent;
import bt.api.adapter.PairingAgent.IoCapability;
import bt.api.adapter.Right;
import bt.console.Stub;
import bt.console.command.FakeUser;
import bt.console.command.device.ConnectCommand;
import bt.testkit.Await;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import picocli.CommandLine;

class PairingTest {
  private static final String ADDRESS = "00:11:22:33:44:55";

  private final Device car = Stub.device(ADDRESS, "Car", BondState.BONDING);
  private final FakeUser user = new FakeUser();
  private final List<Object> windows = new CopyOnWriteArrayList<>();

  private void recordWindows(Runnable onFirst) {
    Function<Object[], Object> open =
        arguments -> {
          windows.add(arguments[0]);
          if (windows.size() == 1) {
            onFirst.run();
          }
          return completedFuture(null);
        };
    user.adapter.put("openPairingWindow", open);
  }

  private TerminalAgent agent(String... options) {
    return new TerminalAgent(
        user, CommandLine.populateCommand(new PairingOptions(), options), device -> {});
  }

  @Test
  void aUserAtATerminalIsAsked() {
    user.atTerminal = true;
    List.of("Y", "", "012 345", "0000", "nope").forEach(user::types);
    try (TerminalAgent agent = agent()) {
      assertThat(agent.ioCapability()).isEqualTo(IoCapability.KEYBOARD_DISPLAY);
      assertThat(Await.result(agent.confirm(car, 42))).isTrue();
      assertThat(Await.result(agent.authorize(car))).isFalse();
      assertThat(Await.result(agent.requestPasskey(car))).hasValue(12_345);
      assertThat(Await.result(agent.requestPin(car))).hasValue("0000");
      assertThat(Await.result(agent.requestPasskey(car))).isEmpty();
    }
    assertThat(user.err).startsWith("Does 00:11:22:33:44:55 (Car) show 000042? [y/N] ");
  }

  @Test
  void aQuestionIsTakenDownWhenItsPairingEnds() {
    user.atTerminal = true;
    try (TerminalAgent agent = agent()) {
      CompletableFuture<Boolean> stale = agent.confirm(car, 1);
      Await.until("the question is up", () -> !user.err.isEmpty());
      agent.finished(car, false);
      assertThat(Await.result(stale)).isFalse();
      user.types("y");
      assertThat(Await.result(agent.confirm(car, 2))).isTrue();
    }
  }

  @Test
  void optionsAnswerForAScript() {
    try (TerminalAgent agent = agent("--passkey", "000123", "--pin", "1234")) {
      assertThat(agent.ioCapability()).isEqualTo(IoCapability.KEYBOARD_ONLY);
      assertThat(Await.result(agent.requestPasskey(car))).hasValue(123);
      assertThat(Await.result(agent.requestPin(car))).hasValue("1234");
      assertThat(Await.result(agent.confirm(car, 124))).isFalse();
    }
    try (TerminalAgent agent = agent("--yes")) {
      assertThat(agent.ioCapability()).isEqualTo(IoCapability.DISPLAY_YES_NO);
      assertThat(Await.result(agent.confirm(car, 7))).isTrue();
      assertThat(Await.result(agent.requestPin(car))).hasValue("0000");
    }
  }

  @Test
  void aQuestionThatNoOptionAnswersIsRefusedWithTheOptionToGive() {
    try (TerminalAgent agent = agent("--io", "DisplayYesNo")) {
      assertThat(Await.result(agent.confirm(car, 7))).isFalse();
      assertThat(Await.result(agent.requestPasskey(car))).isEmpty();
    }
    assertThat(String.join("\n", user.err)).contains("give --yes", "give --passkey");
  }

  @ParameterizedTest
  @ValueSource(strings = {"--pin=", "--pin=客厅客厅客厅", "--passkey=1234567", "--io=mouse"})
  void aBadOptionIsWrongUsage(String option) {
    assertThatThrownBy(() -> agent(option)).isInstanceOf(CommandLine.ParameterException.class);
  }

  @Test
  void theAgentIsThereBeforePairingBegins() throws Exception {
    Function<Object[], Object> pair =
        arguments -> user.services(PairingAgent.class).get(0).confirm(car, 5).thenAccept(yes -> {});
    user.adapter.put("pair", pair);
    user.runs(new PairCommand(), ADDRESS, "--yes");
    assertThat(user.err).containsExactly("confirmed 000005 for 00:11:22:33:44:55 (Car)");
    assertThat(user.out).containsExactly("paired with " + ADDRESS);
  }

  @Test
  void anInterruptCancelsThePairing() {
    List<Object> cancelled = new ArrayList<>();
    Function<Object[], Object> pair =
        arguments -> {
          Thread.currentThread().interrupt();
          return new CompletableFuture<Void>();
        };
    Function<Object[], Object> cancel = arguments -> completedFuture(cancelled.add(arguments[0]));
    user.adapter.putAll(Map.of("pair", pair, "cancelPairing", cancel));
    assertThatThrownBy(() -> user.runs(new PairCommand(), ADDRESS))
        .isInstanceOf(InterruptedException.class);
    assertThat(cancelled).containsExactly(car.address());
  }

  @Test
  void aUserWhoMayNotPairIsNotAskedAboutPairings() throws Exception {
    user.atTerminal = true;
    user.adapter.put("connect", completedFuture(null));
    user.rights = Set.of(Right.USE);
    user.runs(new ConnectCommand(), ADDRESS);
    assertThat(user.services(PairingAgent.class)).isEmpty();
    user.rights = Set.of(Right.USE, Right.ADMINISTER);
    user.runs(new ConnectCommand(), ADDRESS);
    assertThat(user.services(PairingAgent.class)).hasSize(1);
  }

  @Test
  void pairableReturnsAtOnceWithNobodyToAsk() throws Exception {
    recordWindows(() -> {});
    user.runs(new PairableCommand(), "3600");
    assertThat(windows).containsExactly(Duration.ofHours(1));
    assertThat(user.published).isEmpty();
  }

  @Test
  void pairableClosesTheWindowWhenItsUserLeaves() throws Exception {
    user.atTerminal = true;
    recordWindows(Thread.currentThread()::interrupt);
    user.runs(new PairableCommand(), "3600");
    assertThat(windows).containsExactly(Duration.ofHours(1), Duration.ZERO);
  }
}

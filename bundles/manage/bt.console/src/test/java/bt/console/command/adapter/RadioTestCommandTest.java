package bt.console.command.adapter;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import bt.api.BluetoothException;
import bt.api.adapter.RadioTest;
import bt.console.command.FakeUser;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import picocli.CommandLine;

class RadioTestCommandTest {
  private final FakeUser user = new FakeUser();
  private final List<Object> calls = new ArrayList<>();

  /** The user interrupts each test while it is still starting. */
  @BeforeEach
  void recordCalls() {
    Function<Object[], Object> start =
        arguments -> {
          calls.add(arguments[0]);
          Thread.currentThread().interrupt();
          return CompletableFuture.runAsync(() -> {});
        };
    Function<Object[], Object> end =
        arguments -> {
          calls.add("end");
          return completedFuture(12);
        };
    user.manager.putAll(Map.of("startTest", start, "endTest", end));
  }

  @Test
  void anInterruptedTestIsEndedAndReported() throws Exception {
    user.runs(new RadioTestCommand(), "rx", "--channel", "39");
    user.runs(new RadioTestCommand(), "tx", "--length", "255", "--payload", "11110000", "--json");
    user.runs(new RadioTestCommand(), "dut");
    assertThat(calls)
        .containsExactly(
            new RadioTest.LeReceiver(39), "end",
            new RadioTest.LeTransmitter(0, 255, RadioTest.Payload.REPEATED_11110000), "end",
            new RadioTest.DeviceUnderTest(), "end");
    assertThat(user.err).contains("receiving on channel 39 (2480 MHz)");
    assertThat(user.out)
        .map(Object::toString)
        .containsExactly("packets received: 12", "{packets=null}", "the test has ended");
  }

  @Test
  void somebodyElsesTestIsLeftRunning() {
    user.manager.put(
        "startTest",
        failedFuture(
            new BluetoothException(BluetoothException.Reason.BUSY, "a radio test is running")));
    assertThatThrownBy(() -> user.runs(new RadioTestCommand(), "dut"))
        .hasRootCauseMessage("a radio test is running");
    assertThat(calls).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"--channel=40", "--length=256", "--payload=1100", "--seconds=0"})
  void aBadOptionIsWrongUsage(String option) {
    assertThatThrownBy(() -> user.runs(new RadioTestCommand(), "tx", option))
        .isInstanceOf(CommandLine.ParameterException.class);
  }
}

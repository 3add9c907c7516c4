package bt.media.audio;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import bt.api.Address;
import bt.api.Registration;
import bt.api.adapter.Caller;
import bt.api.adapter.Right;
import bt.api.audio.AudioOutput;
import bt.api.audio.AudioOutput.Route;
import bt.api.audio.CodecPreference;
import bt.api.audio.PcmFormat;
import bt.api.command.Command;
import bt.api.command.Invocation;
import bt.media.FakeUser;
import bt.media.Words;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import picocli.CommandLine;

class AudioCommandTest {
  private static final Address SPEAKER = Address.parse("00:11:22:33:44:66");

  private record Sample(
      Address device,
      String codec,
      PcmFormat format,
      boolean isStreaming,
      Duration delay,
      CodecPreference preference)
      implements Route {}

  private final FakeUser user = new FakeUser(Path.of("."));
  private final List<Object> asked = new ArrayList<>();
  private final List<Route> routes =
      new ArrayList<>(
          List.of(
              new Sample(
                  FakeUser.CAR,
                  "sbc",
                  PcmFormat.CD,
                  true,
                  Duration.ofMillis(150),
                  CodecPreference.NONE),
              new Sample(
                  SPEAKER,
                  "adpcm",
                  new PcmFormat(48_000, 1),
                  false,
                  Duration.ofMillis(20),
                  CodecPreference.NONE.withChannels(1))));

  private final class Output implements AudioOutput {
    @Override
    public Optional<Route> active() {
      return routes.stream().findFirst();
    }

    @Override
    public List<Route> routes() {
      return routes;
    }

    @Override
    public CompletableFuture<Void> activate(Address device) {
      asked.add(device);
      return completedFuture(null);
    }

    @Override
    public CompletableFuture<Route> prefer(Address device, CodecPreference preference) {
      asked.add(preference);
      return completedFuture(routes.get(1));
    }

    @Override
    public Registration watch(Runnable watcher) {
      return () -> {};
    }
  }

  @BeforeEach
  void publish() {
    user.services.add(new Output());
  }

  @Test
  void listsTheSinksAndMarksTheActiveOne() throws Exception {
    run();
    assertThat(user.out)
        .containsExactly(
            "* 00:11:22:33:44:55  sbc 44100 Hz stereo  streaming  Car",
            "  00:11:22:33:44:66  adpcm 48000 Hz mono  open  Car (prefers any codec in mono)");
  }

  @Test
  void callsASinkByItsAlias() throws Exception {
    user.alias = Optional.of("Kitchen");
    run();
    run("--json");
    assertThat(user.out.get(0)).asString().endsWith("streaming  Kitchen");
    assertThat(user.out.get(2)).asString().contains("name=Car, alias=Kitchen");
    assertThat(Words.device(user.adapter(), SPEAKER)).isEqualTo("Kitchen");
  }

  @Test
  void listsAsJson() throws Exception {
    run("--json");
    assertThat(((List<?>) user.out.get(0)).get(1))
        .hasToString(
            "{address=00:11:22:33:44:66, name=Car, alias=null, active=false, streaming=false,"
                + " codec=adpcm, rate=48000, channels=1, delay_ms=20, preference={channels=1}}");
  }

  @Test
  void saysWhenThereIsNoSinkOrNoProfile() throws Exception {
    routes.clear();
    run();
    run("--json");
    assertThat(user.notes).singleElement().asString().contains("bt connect");
    assertThat(user.out).containsExactly(List.of());
    user.services.clear();
    assertThatThrownBy(this::run).hasMessageContaining("a2dp-source is not running");
  }

  @Test
  void passesOnTheDeviceAndThePreference() throws Exception {
    run("use", SPEAKER.toString());
    run("codec", SPEAKER.toString(), "ADPCM", "--rate", "48000", "--channels", "1");
    run("codec", SPEAKER.toString(), "auto");
    assertThat(asked)
        .containsExactly(
            SPEAKER,
            CodecPreference.NONE.withCodec("adpcm").withSampleRate(48_000).withChannels(1),
            CodecPreference.NONE);
  }

  @ParameterizedTest
  @CsvSource({"--channels, 3, 1 or 2 channels", "--rate, 0, no rate of 0 Hz"})
  void anImpossibleFormatIsWrongUsage(String option, String value, String message) {
    assertThatThrownBy(() -> run("codec", SPEAKER.toString(), "sbc", option, value))
        .isInstanceOf(CommandLine.ParameterException.class)
        .hasMessageContaining(message);
    assertThat(asked).isEmpty();
  }

  @Test
  void aPreferenceNeedsTheRightToAdminister() {
    CodecCommand command = new CodecCommand();
    new CommandLine(command).parseArgs(SPEAKER.toString(), "sbc");
    Invocation guest =
        FakeUser.stub(Invocation.class, Map.of("caller", new Caller("user bo", Set.of(Right.USE))));
    assertThatThrownBy(() -> command.run(guest)).hasMessageContaining("administer");
  }

  private void run(String... arguments) throws Exception {
    List<CommandLine> chain =
        new CommandLine(new AudioCommand()).parseArgs(arguments).asCommandLineList();
    chain.get(chain.size() - 1).<Command>getCommand().run(user);
  }
}

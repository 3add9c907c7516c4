package bt.core.adapter.controller;

import static org.assertj.core.api.Assertions.assertThat;

import bt.core.adapter.context.AdapterConfig;
import bt.core.bench.Bench;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DiscoverabilityTest {
  @Test
  void discoverabilityEndsEvenIfItBeganInAWriteThatFailed(@TempDir Path home) {
    Bench bench = new Bench(home);
    AdapterConfig config = new AdapterConfig("test", home, Map.of());
    Discoverability presence =
        new Discoverability(bench.controller, () -> config, List::of, () -> {});
    presence.show();
    bench.settle();
    bench.chip.answerOnce(0x0C24, "3a");
    bench.controller.policy().openWindow(Duration.ofSeconds(1));
    presence.addClassBits(0x080000);
    bench.advance(Duration.ofSeconds(1));
    presence.update();
    assertThat(bench.commands(0x0C1A)).containsExactly("02", "03", "02");
  }
}

package bt.demo;

import static java.util.concurrent.CompletableFuture.failedFuture;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import bt.api.BluetoothException;
import java.io.IOException;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class StageTest {
  private final Stage stage = new Stage(line -> {});

  @Test
  void aStepThatDoesNotHappenIsNamed() {
    assertThatThrownBy(() -> stage.until("the car sings", Duration.ZERO, () -> false))
        .isInstanceOf(BluetoothException.class)
        .hasMessageEndingWith("in vain until the car sings");
  }

  @Test
  void aFailureOfThePlayerEndsTheStepThatIsWaitedFor() {
    stage.dependOn(failedFuture(new IOException("the song is gone")));
    assertThatThrownBy(() -> stage.until("the car sings", () -> false))
        .hasMessage("the song is gone");
  }
}

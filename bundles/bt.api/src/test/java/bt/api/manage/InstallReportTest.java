package bt.api.manage;

import static org.assertj.core.api.Assertions.assertThat;

import bt.api.manage.ProfileUpdate.Outcome;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class InstallReportTest {
  @Test
  void doesNotSayThatPeersAreBackBeforeThatIsKnown() {
    var update = new ProfileUpdate("spp", Outcome.RECONNECTED, Optional.of("no state"));

    assertThat(new InstallReport(List.of(), List.of(update), List.of(), Optional.empty()).toLines())
        .containsExactly("spp: disconnected, to be reconnected (no state)");
  }
}

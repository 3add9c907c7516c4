package bt.core.profile;

import java.nio.file.Path;

class ScopedContextTest extends ProfileContextContract {
  @Override
  Host newHost(Path home) {
    return new ProfileBench(home);
  }
}

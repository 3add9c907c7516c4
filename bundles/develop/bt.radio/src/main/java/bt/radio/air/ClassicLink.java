package bt.radio.air;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** What the two ends of a Classic link share. */
final class ClassicLink {
  static final int DEFAULT_SUPERVISION_TIMEOUT = 0x7D00;

  final ClassicEnd caller;
  final ClassicEnd callee;
  boolean rolesSwitched;
  int supervisionTimeout = DEFAULT_SUPERVISION_TIMEOUT;

  /** In slots; zero in active mode. */
  int sniffInterval;

  /** The key that both ends have proved to hold. */
  byte @Nullable [] key;

  boolean encrypted;
  @Nullable Authentication authentication;

  ClassicLink(Controller calling, Controller called) {
    caller = new ClassicEnd(calling, this);
    callee = new ClassicEnd(called, this);
  }

  List<ClassicEnd> ends() {
    return List.of(caller, callee);
  }

  boolean usesSimplePairing() {
    return ends().stream().allMatch(end -> end.owner.settings.simplePairing.isOn());
  }

  boolean usesSecureConnections() {
    return usesSimplePairing()
        && ends().stream().allMatch(end -> end.owner.settings.secureConnections.isOn());
  }
}

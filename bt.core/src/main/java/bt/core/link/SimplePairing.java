package bt.core.link;

import static bt.core.device.PairingQuestions.CAPABILITIES;

import bt.api.adapter.PairingAgent.IoCapability;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/** The choices of Secure Simple Pairing (Core 5.4, Vol 3, Part C, 5.2.2). */
final class SimplePairing {

  private static final int MAN_IN_THE_MIDDLE = 0x01;
  private static final int DEDICATED_BONDING = 0x02;
  private static final int GENERAL_BONDING = 0x04;

  private SimplePairing() {}

  /** Classic has no code for a keyboard with a display. */
  static int code(IoCapability capability) {
    return CAPABILITIES.indexOf(
        capability == IoCapability.KEYBOARD_DISPLAY ? IoCapability.DISPLAY_YES_NO : capability);
  }

  static IoCapability capability(int code) {
    return code <= code(IoCapability.KEYBOARD_ONLY)
        ? CAPABILITIES.get(code)
        : IoCapability.NO_INPUT_NO_OUTPUT;
  }

  static boolean asksToBond(int requirements) {
    return (requirements & (DEDICATED_BONDING | GENERAL_BONDING)) != 0;
  }

  /**
   * Our authentication requirements.
   *
   * @param peerRequirements the peer's, if it spoke first
   */
  static int requirements(
      IoCapability ours, @Nullable IoCapability peers, OptionalInt peerRequirements) {
    int bonding = peerRequirements.orElse(GENERAL_BONDING) & (DEDICATED_BONDING | GENERAL_BONDING);
    boolean canProtect =
        ours != IoCapability.NO_INPUT_NO_OUTPUT && peers != IoCapability.NO_INPUT_NO_OUTPUT;
    return Math.min(bonding, GENERAL_BONDING) | (canProtect ? MAN_IN_THE_MIDDLE : 0);
  }

  /**
   * If the controller left the peer's capability out, assumes the case in which to ask the user.
   */
  static boolean bothShowNumber(IoCapability ours, @Nullable IoCapability peers) {
    return hasDisplay(ours) && hasDisplay(peers);
  }

  private static boolean hasDisplay(@Nullable IoCapability capability) {
    return capability != IoCapability.KEYBOARD_ONLY
        && capability != IoCapability.NO_INPUT_NO_OUTPUT;
  }
}

package bt.radio.air;

import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Secure Simple Pairing, with the model and key type of Core 5.4, Vol 3, Part C, 5.2.2.6. */
final class SimplePairing {
  /** Comparison values and passkeys have six digits. */
  static final int VALUES = 1_000_000;

  private static final int DISPLAY_YES_NO = 1;
  private static final int KEYBOARD_ONLY = 2;
  private static final int NO_INPUT_NO_OUTPUT = 3;
  private static final int UNAUTHENTICATED_P192 = 0x04;
  private static final int UNAUTHENTICATED_P256 = 0x07;

  record Capabilities(int io, int requirements) {
    boolean wantsProtection() {
      return (requirements & 1) != 0;
    }
  }

  private final Authentication procedure;
  private final Map<ClassicEnd, Capabilities> capabilities = new LinkedHashMap<>();
  private final Set<Integer> passkeys = new HashSet<>();
  private boolean authenticated;

  SimplePairing(Authentication procedure) {
    this.procedure = procedure;
  }

  void capabilities(ClassicEnd end, Capabilities offer) {
    procedure.answered(end);
    capabilities.put(end, offer);
    end.peer()
        .emitAboutPeer(
            EventCode.IO_CAPABILITY_RESPONSE,
            out -> out.u8(offer.io()).u8(0).u8(offer.requirements()));
    if (end == procedure.initiator) {
      procedure.ask(end.peer(), EventCode.IO_CAPABILITY_REQUEST);
    } else {
      involveUsers(end.owner.air.random.nextInt(VALUES));
    }
  }

  void confirmed(ClassicEnd end) {
    if (procedure.answered(end)) {
      succeed();
    }
  }

  void passkey(ClassicEnd end, int passkey) {
    passkeys.add(passkey);
    if (!procedure.answered(end)) {
      return;
    }
    if (passkeys.size() == 1) {
      succeed();
    } else {
      procedure.fail(Status.AUTHENTICATION_FAILURE);
    }
  }

  void keypress(ClassicEnd end, int type) {
    procedure.restartTimeout();
    end.peer().emitAboutPeer(EventCode.KEYPRESS_NOTIFICATION, out -> out.u8(type));
  }

  /** Tells the hosts that have heard of this pairing how it ended. */
  void announce(int status) {
    ClassicEnd first = procedure.initiator;
    for (ClassicEnd end : capabilities.isEmpty() ? List.of(first) : first.link.ends()) {
      end.owner.emit(
          EventCode.SIMPLE_PAIRING_COMPLETE, out -> out.u8(status).address(end.peerAddress()));
    }
  }

  private void involveUsers(int value) {
    Collection<Capabilities> both = capabilities.values();
    boolean protect =
        both.stream().anyMatch(Capabilities::wantsProtection)
            && both.stream().noneMatch(each -> each.io() == NO_INPUT_NO_OUTPUT);
    boolean typed = protect && both.stream().anyMatch(each -> each.io() == KEYBOARD_ONLY);
    authenticated =
        typed || (protect && both.stream().allMatch(each -> each.io() == DISPLAY_YES_NO));
    capabilities.forEach(
        (end, its) -> {
          if (!typed) {
            procedure.ask(end, EventCode.USER_CONFIRMATION_REQUEST, out -> out.u32(value));
          } else if (its.io() == KEYBOARD_ONLY) {
            procedure.ask(end, EventCode.USER_PASSKEY_REQUEST);
          } else {
            passkeys.add(value);
            end.emitAboutPeer(EventCode.USER_PASSKEY_NOTIFICATION, out -> out.u32(value));
          }
        });
  }

  private void succeed() {
    boolean p256 = procedure.initiator.link.usesSecureConnections();
    int unauthenticated = p256 ? UNAUTHENTICATED_P256 : UNAUTHENTICATED_P192;
    procedure.paired(authenticated ? unauthenticated + 1 : unauthenticated);
  }
}

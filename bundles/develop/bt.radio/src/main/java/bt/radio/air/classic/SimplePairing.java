package bt.radio.air.classic;

import static bt.radio.air.hci.Refusal.within;

import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.radio.air.hci.Event;
import bt.radio.air.hci.Refusal;
import bt.radio.air.hci.Status;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;

/** Secure Simple Pairing, with the model and key type of Core 5.4, Vol 3, Part C, 5.2.2.6. */
final class SimplePairing {
  /** Comparison values and passkeys have six digits. */
  static final int VALUES = 1_000_000;

  private static final int DISPLAY_YES_NO = 1;
  private static final int KEYBOARD_ONLY = 2;
  private static final int NO_INPUT_NO_OUTPUT = 3;
  private static final int UNAUTHENTICATED_P192 = 0x04;
  private static final int UNAUTHENTICATED_P256 = 0x07;

  /** Puts a question to a host. */
  interface Asker {
    void ask(ClassicEnd end, Event question, Consumer<ByteWriter> rest);
  }

  private final Map<ClassicEnd, Integer> ioCapabilities = new LinkedHashMap<>();
  private final Set<Integer> passkeys = new HashSet<>();
  private boolean protectionWanted;
  private boolean authenticated;

  /** Reads a host's IO Capability Request Reply, and passes it on to the other. */
  void takeCapabilities(ClassicEnd end, ByteReader in) {
    int io = within(in.u8(), 0, 3);
    int outOfBand = within(in.u8(), 0, 3);
    int requirements = within(in.u8(), 0, 5);
    Refusal.require(outOfBand == 0, Status.UNSUPPORTED_VALUE);
    ioCapabilities.put(end, io);
    protectionWanted |= (requirements & 1) != 0;
    end.peer()
        .emitAboutPeer(Event.IO_CAPABILITY_RESPONSE, out -> out.u8(io).u8(0).u8(requirements));
  }

  void involveUsers(int value, Asker hosts) {
    Collection<Integer> both = ioCapabilities.values();
    boolean protect = protectionWanted && !both.contains(NO_INPUT_NO_OUTPUT);
    boolean typed = protect && both.contains(KEYBOARD_ONLY);
    authenticated = typed || (protect && both.stream().allMatch(io -> io == DISPLAY_YES_NO));
    ioCapabilities.forEach(
        (end, io) -> {
          if (!typed) {
            hosts.ask(end, Event.USER_CONFIRMATION_REQUEST, out -> out.u32(value));
          } else if (io == KEYBOARD_ONLY) {
            hosts.ask(end, Event.USER_PASSKEY_REQUEST, out -> {});
          } else {
            passkeys.add(value);
            end.emitAboutPeer(Event.USER_PASSKEY_NOTIFICATION, out -> out.u32(value));
          }
        });
  }

  /** Says whether all passkeys so far are the same. */
  boolean takePasskey(int passkey) {
    passkeys.add(passkey);
    return passkeys.size() == 1;
  }

  int keyType(boolean secureConnections) {
    int unauthenticated = secureConnections ? UNAUTHENTICATED_P256 : UNAUTHENTICATED_P192;
    return authenticated ? unauthenticated + 1 : unauthenticated;
  }

  /** Tells the hosts that have heard of this pairing how it ended. */
  void announce(ClassicEnd initiator, int status) {
    for (ClassicEnd end : ioCapabilities.isEmpty() ? List.of(initiator) : initiator.both()) {
      end.chip()
          .emit(Event.SIMPLE_PAIRING_COMPLETE, out -> out.u8(status).address(end.peerAddress()));
    }
  }
}

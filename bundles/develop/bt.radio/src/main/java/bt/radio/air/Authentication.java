package bt.radio.air;

import bt.api.io.ByteWriter;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One authentication of a Classic link: by the keys that the hosts hold or, if the initiator has
 * none, by pairing (Core 5.4, Vol 2, Part F, 3 and 4).
 */
final class Authentication {
  private static final Duration LMP_RESPONSE_TIMEOUT = Duration.ofSeconds(30);
  private static final int COMBINATION_KEY = 0x00;
  private static final int KEY_SIZE = 16;

  final ClassicEnd initiator;
  private final ClassicLink link;
  private final Alarm timeout;
  private final Set<ClassicEnd> requesters = new LinkedHashSet<>();
  private final Map<ClassicEnd, EventCode> questions = new HashMap<>();
  private byte[] initiatorSecret = new byte[0];
  private @Nullable SimplePairing simplePairing;

  private Authentication(ClassicEnd initiator) {
    this.initiator = initiator;
    this.link = initiator.link;
    this.timeout = initiator.owner.alarm();
  }

  /** A host that asks while its peer's request is running shares that one's outcome. */
  static void request(ClassicEnd end) {
    Authentication procedure = end.link.authentication;
    if (procedure == null) {
      procedure = new Authentication(end);
      end.link.authentication = procedure;
      procedure.ask(end, EventCode.LINK_KEY_REQUEST);
    }
    Refusal.allowed(procedure.requesters.add(end));
  }

  boolean awaits(ClassicEnd end, EventCode question) {
    return questions.get(end) == question;
  }

  SimplePairing simplePairing() {
    return Refusal.present(simplePairing, Status.DISALLOWED);
  }

  void key(ClassicEnd end, byte[] key) {
    answered(end);
    if (end != initiator) {
      verify(key);
      return;
    }
    initiatorSecret = key;
    if (link.key != null) {
      verify(link.key);
    } else {
      ask(end.peer(), EventCode.LINK_KEY_REQUEST);
    }
  }

  void noKey(ClassicEnd end) {
    if (end != initiator) {
      fail(Status.KEY_MISSING);
    } else if (link.usesSimplePairing()) {
      simplePairing = new SimplePairing(this);
      ask(end, EventCode.IO_CAPABILITY_REQUEST);
    } else {
      ask(end, EventCode.PIN_CODE_REQUEST);
    }
  }

  void pin(ClassicEnd end, byte[] pin) {
    answered(end);
    if (end == initiator) {
      initiatorSecret = pin;
      ask(end.peer(), EventCode.PIN_CODE_REQUEST);
    } else if (Arrays.equals(pin, initiatorSecret)) {
      paired(COMBINATION_KEY);
    } else {
      fail(Status.AUTHENTICATION_FAILURE);
    }
  }

  void noPin(ClassicEnd end) {
    fail(end == initiator ? Status.KEY_MISSING : Status.PAIRING_NOT_ALLOWED);
  }

  void ask(ClassicEnd end, EventCode question) {
    ask(end, question, out -> {});
  }

  void ask(ClassicEnd end, EventCode question, Consumer<ByteWriter> rest) {
    questions.put(end, question);
    restartTimeout();
    end.emitAboutPeer(question, rest);
  }

  /** Closes the end's question, and says whether that was the last one open. */
  boolean answered(ClassicEnd end) {
    questions.remove(end);
    return questions.isEmpty();
  }

  void restartTimeout() {
    timeout.set(
        LMP_RESPONSE_TIMEOUT,
        () -> initiator.disconnect(Status.RESPONSE_TIMEOUT, Status.RESPONSE_TIMEOUT));
  }

  void paired(int keyType) {
    byte[] key = initiator.owner.air.randomBytes(KEY_SIZE);
    link.key = key;
    if (simplePairing != null) {
      simplePairing.announce(Status.SUCCESS);
    }
    for (ClassicEnd end : link.ends()) {
      end.emitAboutPeer(EventCode.LINK_KEY_NOTIFICATION, out -> out.bytes(key).u8(keyType));
      if (link.encrypted && end.owner.model.modern()) {
        end.owner.emit(
            EventCode.KEY_REFRESH_COMPLETE, out -> out.u8(Status.SUCCESS).u16(end.handle));
      }
    }
    finish(Status.SUCCESS);
  }

  void fail(int status) {
    if (simplePairing != null) {
      simplePairing.announce(Status.AUTHENTICATION_FAILURE);
    }
    finish(status);
  }

  private void verify(byte[] responderKey) {
    if (Arrays.equals(responderKey, initiatorSecret)) {
      link.key = responderKey;
      finish(Status.SUCCESS);
    } else {
      fail(Status.AUTHENTICATION_FAILURE);
    }
  }

  private void finish(int status) {
    timeout.cancel();
    link.authentication = null;
    for (ClassicEnd end : requesters) {
      end.owner.emit(EventCode.AUTHENTICATION_COMPLETE, out -> out.u8(status).u16(end.handle));
    }
  }
}

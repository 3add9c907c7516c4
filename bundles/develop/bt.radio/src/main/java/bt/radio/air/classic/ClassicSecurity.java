package bt.radio.air.classic;

import static bt.radio.air.hci.Refusal.allowed;

import bt.api.Address;
import bt.api.Alarm;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.radio.air.chip.Chip;
import bt.radio.air.chip.Identity;
import bt.radio.air.hci.Event;
import bt.radio.air.hci.Opcode;
import bt.radio.air.hci.Refusal;
import bt.radio.air.hci.Status;
import bt.radio.air.link.Link;
import bt.radio.air.link.Links;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A Classic link's encryption and its authentication: by the keys that the hosts hold or, if the
 * initiator has none, by pairing (Core 5.4, Vol 2, Part F, 3 and 4).
 */
final class ClassicSecurity implements Link.Procedure {
  private static final Duration LMP_RESPONSE_TIMEOUT = Duration.ofSeconds(30);
  private static final int COMBINATION_KEY = 0x00;
  private static final int KEY_SIZE = 16;
  private static final int E0 = 1;
  private static final int AES_CCM = 2;

  /** A host's answer to the question that is open for it. */
  private interface Answer {
    void give(ClassicSecurity security, ClassicEnd end, ByteReader in);
  }

  /** The commands that authenticate and encrypt a controller's links. */
  record Commands(Chip chip, Links.Of<ClassicEnd> links) {
    void add() {
      links.on(Opcode.AUTHENTICATION_REQUESTED, (end, in) -> of(end).authenticate(end));
      links.on(
          Opcode.SET_CONNECTION_ENCRYPTION,
          (end, in) -> of(end).setEncryption(end, Refusal.flag(in.u8())));
      reply(Opcode.LINK_KEY_REPLY, Event.LINK_KEY_REQUEST, ClassicSecurity::key);
      reply(Opcode.LINK_KEY_NEGATIVE_REPLY, Event.LINK_KEY_REQUEST, (it, end, in) -> it.noKey(end));
      reply(Opcode.PIN_CODE_REPLY, Event.PIN_CODE_REQUEST, ClassicSecurity::pin);
      reply(Opcode.PIN_CODE_NEGATIVE_REPLY, Event.PIN_CODE_REQUEST, (it, end, in) -> it.noPin(end));
      if (chip.model().modern()) {
        Answer confirm = (it, end, in) -> it.confirmed(end);
        Answer decline = (it, end, in) -> it.fail(Status.AUTHENTICATION_FAILURE);
        Answer refuse = (it, end, in) -> it.fail(Refusal.within(in.u8(), 1, 0xFF));
        reply(
            Opcode.IO_CAPABILITY_REPLY, Event.IO_CAPABILITY_REQUEST, ClassicSecurity::capabilities);
        reply(Opcode.IO_CAPABILITY_NEGATIVE_REPLY, Event.IO_CAPABILITY_REQUEST, refuse);
        reply(Opcode.USER_CONFIRMATION_REPLY, Event.USER_CONFIRMATION_REQUEST, confirm);
        reply(Opcode.USER_CONFIRMATION_NEGATIVE_REPLY, Event.USER_CONFIRMATION_REQUEST, decline);
        reply(Opcode.USER_PASSKEY_REPLY, Event.USER_PASSKEY_REQUEST, ClassicSecurity::passkey);
        reply(Opcode.USER_PASSKEY_NEGATIVE_REPLY, Event.USER_PASSKEY_REQUEST, decline);
        reply(
            Opcode.SEND_KEYPRESS_NOTIFICATION,
            Event.USER_PASSKEY_REQUEST,
            ClassicSecurity::keypress);
        links.answer(Opcode.READ_ENCRYPTION_KEY_SIZE, (end, in, out) -> out.u8(of(end).keySize()));
      }
    }

    private static ClassicSecurity of(ClassicEnd end) {
      return end.procedure(ClassicSecurity.class);
    }

    private void reply(Opcode opcode, Event question, Answer answer) {
      chip.answer(
          opcode,
          (in, out) -> {
            Address peer = in.address();
            out.address(peer);
            ClassicEnd end = ClassicEnd.to(links, peer);
            allowed(of(end).questions.get(end) == question);
            answer.give(of(end), end, in);
          });
    }
  }

  private final List<ClassicEnd> ends;
  private final Alarm timeout;

  /** Those that wait for the running authentication. The first is its initiator. */
  private final List<ClassicEnd> requesters = new ArrayList<>();

  private final Map<ClassicEnd, Event> questions = new HashMap<>();
  private byte[] initiatorSecret = new byte[0];
  private @Nullable SimplePairing simplePairing;

  /** The key that both ends have proved to hold. */
  private byte @Nullable [] key;

  private boolean encrypted;

  ClassicSecurity(List<ClassicEnd> ends) {
    this.ends = ends;
    this.timeout = ends.get(0).responseTimer();
  }

  /** A host that asks while its peer's request is running shares that one's outcome. */
  private void authenticate(ClassicEnd end) {
    allowed(!requesters.contains(end));
    if (requesters.isEmpty()) {
      ask(end, Event.LINK_KEY_REQUEST);
    }
    requesters.add(end);
  }

  private void key(ClassicEnd end, ByteReader in) {
    answered(end);
    if (end != initiator()) {
      verify(in.rest());
      return;
    }
    initiatorSecret = in.rest();
    if (key != null) {
      verify(key);
    } else {
      ask(end.peer(), Event.LINK_KEY_REQUEST);
    }
  }

  private void noKey(ClassicEnd end) {
    if (end != initiator()) {
      fail(Status.KEY_MISSING);
    } else if (bothHave(Identity::hasSimplePairing)) {
      simplePairing = new SimplePairing();
      ask(end, Event.IO_CAPABILITY_REQUEST);
    } else {
      ask(end, Event.PIN_CODE_REQUEST);
    }
  }

  private void pin(ClassicEnd end, ByteReader in) {
    byte[] pin = in.bytes(Refusal.within(in.u8(), 1, 16));
    answered(end);
    if (end == initiator()) {
      initiatorSecret = pin;
      ask(end.peer(), Event.PIN_CODE_REQUEST);
    } else {
      endPairing(Arrays.equals(pin, initiatorSecret));
    }
  }

  private void noPin(ClassicEnd end) {
    fail(end == initiator() ? Status.KEY_MISSING : Status.PAIRING_NOT_ALLOWED);
  }

  private void capabilities(ClassicEnd end, ByteReader in) {
    pairing().takeCapabilities(end, in);
    answered(end);
    if (end == initiator()) {
      ask(end.peer(), Event.IO_CAPABILITY_REQUEST);
    } else {
      pairing().involveUsers(end.chip().random().nextInt(SimplePairing.VALUES), this::ask);
    }
  }

  private void confirmed(ClassicEnd end) {
    if (answered(end)) {
      endPairing(true);
    }
  }

  private void passkey(ClassicEnd end, ByteReader in) {
    int passkey = Refusal.within((int) in.u32(), 0, SimplePairing.VALUES - 1);
    boolean same = pairing().takePasskey(passkey);
    if (answered(end)) {
      endPairing(same);
    }
  }

  private void keypress(ClassicEnd end, ByteReader in) {
    int type = Refusal.within(in.u8(), 0, 4);
    timeout.set(LMP_RESPONSE_TIMEOUT);
    end.peer().emitAboutPeer(Event.KEYPRESS_NOTIFICATION, out -> out.u8(type));
  }

  private void fail(int status) {
    if (simplePairing != null) {
      simplePairing.announce(initiator(), Status.AUTHENTICATION_FAILURE);
    }
    finish(status);
  }

  private void setEncryption(ClassicEnd end, boolean enable) {
    allowed(key != null);
    boolean secure = bothHave(Identity::hasSecureConnections);
    Refusal.require(enable || !encrypted || !secure, Status.ENCRYPTION_MODE_NOT_ACCEPTABLE);
    List<ClassicEnd> told = enable == encrypted ? List.of(end) : ends;
    encrypted = enable;
    int cipher = secure ? AES_CCM : E0;
    for (ClassicEnd each : told) {
      each.report(Event.ENCRYPTION_CHANGE, Status.SUCCESS, out -> out.u8(enable ? cipher : 0));
    }
  }

  private int keySize() {
    allowed(encrypted);
    return KEY_SIZE;
  }

  @Override
  public void linkEnding(int reason) {
    fail(reason);
  }

  private ClassicEnd initiator() {
    return requesters.get(0);
  }

  private SimplePairing pairing() {
    return Refusal.present(simplePairing, Status.DISALLOWED);
  }

  private boolean bothHave(Predicate<Identity> feature) {
    return ends.stream().allMatch(end -> feature.test(end.chip().identity()));
  }

  private void ask(ClassicEnd end, Event question) {
    ask(end, question, out -> {});
  }

  private void ask(ClassicEnd end, Event question, Consumer<ByteWriter> rest) {
    questions.put(end, question);
    timeout.set(LMP_RESPONSE_TIMEOUT);
    end.emitAboutPeer(question, rest);
  }

  /** Closes the end's question, and says whether that was the last one open. */
  private boolean answered(ClassicEnd end) {
    questions.remove(end);
    return questions.isEmpty();
  }

  private void verify(byte[] responderKey) {
    if (Arrays.equals(responderKey, initiatorSecret)) {
      key = responderKey;
      finish(Status.SUCCESS);
    } else {
      fail(Status.AUTHENTICATION_FAILURE);
    }
  }

  private void endPairing(boolean agreed) {
    if (!agreed) {
      fail(Status.AUTHENTICATION_FAILURE);
      return;
    }
    byte[] fresh = new byte[KEY_SIZE];
    initiator().chip().random().nextBytes(fresh);
    key = fresh;
    boolean secure = bothHave(Identity::hasSecureConnections);
    int type = simplePairing == null ? COMBINATION_KEY : simplePairing.keyType(secure);
    if (simplePairing != null) {
      simplePairing.announce(initiator(), Status.SUCCESS);
    }
    for (ClassicEnd end : ends) {
      end.emitAboutPeer(Event.LINK_KEY_NOTIFICATION, out -> out.bytes(fresh).u8(type));
      if (encrypted && end.chip().model().modern()) {
        end.report(Event.KEY_REFRESH_COMPLETE, Status.SUCCESS, out -> {});
      }
    }
    finish(Status.SUCCESS);
  }

  private void finish(int status) {
    timeout.cancel();
    requesters.forEach(end -> end.report(Event.AUTHENTICATION_COMPLETE, status, out -> {}));
    requesters.clear();
    questions.clear();
    simplePairing = null;
  }
}

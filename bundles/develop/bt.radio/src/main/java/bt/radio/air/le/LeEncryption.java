package bt.radio.air.le;

import bt.api.Alarm;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.radio.air.chip.Chip;
import bt.radio.air.hci.Event;
import bt.radio.air.hci.Opcode;
import bt.radio.air.hci.Refusal;
import bt.radio.air.hci.Status;
import bt.radio.air.link.Link;
import bt.radio.air.link.Links;
import java.security.GeneralSecurityException;
import java.util.Arrays;
import javax.crypto.Cipher;
import javax.crypto.spec.SecretKeySpec;

/** An LE link's encryption, which succeeds if both hosts give the same key (7.8.22 to 7.8.26). */
final class LeEncryption implements Link.Procedure {
  private static final int BLOCK = 16;
  private static final int RANDOM_AND_DIVERSIFIER = 10;

  private final LeEnd central;

  /** Runs while the peripheral's host owes a key. */
  private final Alarm request;

  private byte[] centralKey = new byte[0];
  private boolean encrypted;

  LeEncryption(LeEnd central) {
    this.central = central;
    this.request = central.responseTimer();
  }

  static void addCommands(Chip chip, Links.Of<LeEnd> links) {
    chip.answer(Opcode.LE_RAND, (in, out) -> out.u64(chip.random().nextLong()));
    chip.answer(Opcode.LE_ENCRYPT, (in, out) -> out.bytes(aes(in.bytes(BLOCK), in.bytes(BLOCK))));
    links.on(
        Opcode.LE_ENABLE_ENCRYPTION,
        (end, in) -> end.procedure(LeEncryption.class).enable(end, in));
    links.answer(Opcode.LE_KEY_REPLY, (end, in, out) -> answeredBy(end).compare(in.rest()));
    links.answer(Opcode.LE_KEY_NEGATIVE_REPLY, (end, in, out) -> answeredBy(end).keyMissing());
  }

  @Override
  public void linkEnding(int reason) {
    request.cancel();
  }

  @Override
  public boolean pausesData() {
    return request.isSet();
  }

  private static LeEncryption answeredBy(LeEnd end) {
    LeEncryption encryption = end.procedure(LeEncryption.class);
    Refusal.allowed(end != encryption.central && encryption.request.isSet());
    encryption.request.cancel();
    return encryption;
  }

  private void enable(LeEnd end, ByteReader in) {
    Refusal.allowed(end == central && !request.isSet());
    byte[] keyName = in.bytes(RANDOM_AND_DIVERSIFIER);
    centralKey = in.rest();
    Chip far = central.peer().chip();
    if (!far.wants(Event.LE_LONG_TERM_KEY_REQUEST)) {
      keyMissing();
      return;
    }
    request.set(LeEnd.RESPONSE_TIMEOUT);
    far.emit(Event.LE_LONG_TERM_KEY_REQUEST, out -> out.u16(end.peer().handle()).bytes(keyName));
  }

  private void compare(byte[] peripheralKey) {
    if (!Arrays.equals(peripheralKey, centralKey)) {
      central.disconnect(Status.MIC_FAILURE, Status.MIC_FAILURE);
      return;
    }
    central.both().forEach(end -> report(end, Status.SUCCESS));
    encrypted = true;
    central.both().forEach(LeEnd::pump);
  }

  private void keyMissing() {
    report(central, Status.KEY_MISSING);
    if (encrypted) {
      // A link cannot go back to plain text (Core 5.4, Vol 6, Part B, 5.1.3.1).
      central.disconnect(Status.KEY_MISSING, Status.KEY_MISSING);
    } else {
      central.both().forEach(LeEnd::pump);
    }
  }

  private void report(LeEnd end, int status) {
    if (encrypted) {
      end.report(Event.KEY_REFRESH_COMPLETE, status, out -> {});
    } else {
      end.report(Event.ENCRYPTION_CHANGE, status, out -> out.u8(status == Status.SUCCESS ? 1 : 0));
    }
  }

  /** HCI carries the least significant octet first, and AES takes it last. */
  private static byte[] aes(byte[] key, byte[] block) {
    try {
      Cipher cipher = Cipher.getInstance("AES/ECB/NoPadding");
      cipher.init(Cipher.ENCRYPT_MODE, new SecretKeySpec(reversed(key), "AES"));
      return reversed(cipher.doFinal(reversed(block)));
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("every Java runtime has AES", e);
    }
  }

  private static byte[] reversed(byte[] block) {
    ByteReader in = ByteReader.littleEndian(block);
    long low = in.u64();
    return ByteWriter.bigEndian().u64(in.u64()).u64(low).toArray();
  }
}

package bt.radio.air;

import static bt.radio.air.Refusal.allowed;

import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import java.security.GeneralSecurityException;
import java.util.Arrays;
import javax.crypto.Cipher;
import javax.crypto.spec.SecretKeySpec;

/** LE encryption, which succeeds if both hosts give the same key (7.8.22 to 7.8.26). */
final class LeSecurity {
  private static final int BLOCK = 16;
  private static final int RANDOM_AND_DIVERSIFIER = 10;

  private final Controller self;

  LeSecurity(Controller self) {
    this.self = self;
  }

  void install(Commands commands) {
    commands.answer(Opcode.LE_RAND, (in, out) -> out.u64(self.air.random.nextLong()));
    commands.answer(
        Opcode.LE_ENCRYPT, (in, out) -> out.bytes(aes(in.bytes(BLOCK), in.bytes(BLOCK))));
    commands.on(Opcode.LE_ENABLE_ENCRYPTION, this::enable);
    commands.answer(Opcode.LE_KEY_REPLY, (in, out) -> compare(answered(in, out), in.rest()));
    commands.answer(Opcode.LE_KEY_NEGATIVE_REPLY, (in, out) -> keyMissing(answered(in, out)));
  }

  private void enable(ByteReader in) {
    LeEnd end = self.links.named(LeEnd.class, in);
    LeLink link = end.link;
    allowed(end.isCentral() && !link.keyRequest.isRunning());
    byte[] keyName = in.bytes(RANDOM_AND_DIVERSIFIER);
    link.centralKey = in.rest();
    LowEnergy peripheral = link.peripheral.owner.le;
    if (!peripheral.wants(LeEvent.LONG_TERM_KEY_REQUEST)) {
      keyMissing(link);
      return;
    }
    link.await(link.keyRequest);
    peripheral.emit(
        LeEvent.LONG_TERM_KEY_REQUEST, out -> out.u16(link.peripheral.handle).bytes(keyName));
  }

  private LeLink answered(ByteReader in, ByteWriter out) {
    LeEnd end = self.links.named(LeEnd.class, in, out);
    allowed(!end.isCentral() && end.link.keyRequest.isRunning());
    end.link.keyRequest.cancel();
    return end.link;
  }

  private static void compare(LeLink link, byte[] peripheralKey) {
    if (!Arrays.equals(peripheralKey, link.centralKey)) {
      link.central.disconnect(Status.MIC_FAILURE, Status.MIC_FAILURE);
      return;
    }
    link.ends().forEach(end -> report(end, Status.SUCCESS));
    link.encrypted = true;
    link.ends().forEach(LeEnd::pump);
  }

  private static void keyMissing(LeLink link) {
    report(link.central, Status.KEY_MISSING);
    if (link.encrypted) {
      // A link cannot go back to plain text (Core 5.4, Vol 6, Part B, 5.1.3.1).
      link.central.disconnect(Status.KEY_MISSING, Status.KEY_MISSING);
    } else {
      link.ends().forEach(LeEnd::pump);
    }
  }

  private static void report(LeEnd end, int status) {
    if (end.link.encrypted) {
      end.owner.emit(EventCode.KEY_REFRESH_COMPLETE, out -> out.u8(status).u16(end.handle));
    } else {
      int enabled = status == Status.SUCCESS ? 1 : 0;
      end.owner.emit(
          EventCode.ENCRYPTION_CHANGE, out -> out.u8(status).u16(end.handle).u8(enabled));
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

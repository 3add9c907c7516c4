package bt.core.smp;

import static org.assertj.core.api.Assertions.assertThat;

import bt.core.bench.Bench;
import bt.hci.packet.LeAddress;
import bt.testkit.Hex;
import java.security.GeneralSecurityException;
import java.util.Arrays;
import java.util.concurrent.CompletableFuture;
import java.util.function.UnaryOperator;

/** The other device: plays the specification's sequences a step at a time, checking our part. */
final class Peer {
  static final String IRK = "9b7d390aa610103405adc857a33402ec";
  static final String LTK = "101112131415161718191a1b1c1d1e1f";
  static final byte[] NONCE = Hex.bytes("c0c1c2c3c4c5c6c7c8c9cacbcccdcecf");

  /** Just Works with bonding, as bodies of a request or response. */
  static final String LEGACY = "03 00 01 10 03 03";

  static final String SECURE = "03 00 29 10 03 03";

  private final Rig rig;
  private final boolean initiates;
  private final LeAddress a;
  private final LeAddress b;
  byte[] request;
  byte[] response;
  byte[] stackKey;
  byte[] key;
  CompletableFuture<Void> bonded;
  private byte[] ownX;
  private byte[] dhKey;
  private byte[] stackNonce;
  private int passkey;

  Peer(Rig rig) {
    this.rig = rig;
    initiates = !rig.link.isCentral();
    a = initiates ? rig.link.addresses().peer() : Rig.LOCAL;
    b = initiates ? Rig.LOCAL : rig.link.addresses().peer();
  }

  /** Has the stack ask for a bond, and answers with the features. */
  Peer invited(String features) {
    bonded = rig.bond();
    if (initiates) {
      rig.next("0b");
    }
    return offer(features);
  }

  /** Sends the features, and leaves the stack's response, if it owes one, unread. */
  Peer offer(String features) {
    if (initiates) {
      request = Hex.bytes(features);
    } else {
      request = rig.next("01");
      response = Hex.bytes(features);
    }
    rig.receive((initiates ? "01" : "02") + features);
    return this;
  }

  Peer accepted() {
    if (initiates) {
      response = rig.next("02");
    }
    return this;
  }

  Peer legacy(int passkey) {
    byte[] tk = Toolbox.widened(passkey);
    UnaryOperator<byte[]> confirm = nonce -> legacyConfirm(passkey, nonce);
    round(confirm, confirm);
    key = Toolbox.s1(tk, nb(), na());
    return this;
  }

  byte[] legacyConfirm(int passkey, byte[] nonce) {
    return Toolbox.c1(
        Toolbox.widened(passkey),
        nonce,
        Hex.bytes("01" + Hex.of(request)),
        Hex.bytes("02" + Hex.of(response)),
        a,
        b);
  }

  Peer publicKeys() {
    try {
      EcdhKey own = EcdhKey.generate();
      ownX = EcdhKey.x(own.publicKey());
      stackKey = trade("0c", own.publicKey());
      dhKey = own.agree(stackKey);
      return this;
    } catch (GeneralSecurityException e) {
      throw new AssertionError(e);
    }
  }

  /** Stage 1 of Just Works and numeric comparison. */
  Peer singleRound() {
    if (initiates) {
      byte[] confirm = rig.next("03");
      stackNonce = trade("04", NONCE);
      assertThat(confirm).isEqualTo(Toolbox.f4(stackX(), ownX, stackNonce, 0));
    } else {
      rig.receive("03" + Hex.of(Toolbox.f4(ownX, stackX(), NONCE, 0)));
      stackNonce = trade("04", NONCE);
    }
    return this;
  }

  int number() {
    return (int)
        (Toolbox.g2(initiates ? ownX : stackX(), initiates ? stackX() : ownX, na(), nb())
            % 1_000_000);
  }

  Peer passkeyRounds(int passkey) {
    this.passkey = passkey;
    for (int bit = 0; bit < 20; bit++) {
      int z = 0x80 + ((passkey >> bit) & 1);
      round(nonce -> passkeyConfirm(z), nonce -> Toolbox.f4(stackX(), ownX, nonce, z));
    }
    return this;
  }

  byte[] passkeyConfirm(int z) {
    return Toolbox.f4(ownX, stackX(), NONCE, z);
  }

  byte[] ownCheck() {
    return checkOf(initiates);
  }

  Peer dhKeyChecks() {
    assertThat(trade("0d", ownCheck())).isEqualTo(checkOf(!initiates));
    key = Toolbox.f5(dhKey, na(), nb(), a, b).longTermKey();
    return this;
  }

  Peer justWorks() {
    return accepted().publicKeys().singleRound().dhKeyChecks();
  }

  /** Checks the key that the controller is given, and reports success. */
  Peer encrypt() {
    int size = Math.min(request[3], response[3]);
    String expected = Hex.of(key).substring(0, 2 * size) + "00".repeat(16 - size);
    if (initiates) {
      rig.askKey(Rig.NO_RAND_OR_EDIV);
      assertThat(rig.bench.commands(Rig.KEY_REPLY)).containsExactly(Bench.HANDLE_HEX + expected);
    } else {
      assertThat(rig.bench.commands(Rig.ENABLE_ENCRYPTION))
          .containsExactly(Bench.HANDLE_HEX + Rig.NO_RAND_OR_EDIV + expected);
    }
    assertThat(rig.sent()).isEmpty();
    rig.encrypted();
    return this;
  }

  Peer sendLongTermKey() {
    rig.receive("06" + LTK);
    rig.receive("07 3412 0102030405060708");
    return this;
  }

  Peer sendIdentity() {
    rig.receive("08" + IRK);
    rig.receive("09 00" + Bench.PEER_HEX);
    return this;
  }

  /** Sends a value in its turn. If the peer goes second, gives the stack's. */
  byte[] send(String code, byte[] value) {
    byte[] stacks = initiates ? null : rig.next(code);
    rig.receive(code + Hex.of(value));
    return stacks;
  }

  byte[] trade(String code, byte[] value) {
    byte[] stacks = send(code, value);
    return initiates ? rig.next(code) : stacks;
  }

  private void round(UnaryOperator<byte[]> own, UnaryOperator<byte[]> stacks) {
    byte[] confirm = trade("03", own.apply(NONCE));
    byte[] last = stackNonce;
    stackNonce = trade("04", NONCE);
    assertThat(stackNonce).isNotEqualTo(last);
    assertThat(confirm).isEqualTo(stacks.apply(stackNonce));
  }

  private byte[] checkOf(boolean initiator) {
    byte[] macKey = Toolbox.f5(dhKey, na(), nb(), a, b).macKey();
    byte[] r = Toolbox.widened(passkey);
    return initiator
        ? Toolbox.f6(macKey, na(), nb(), r, Arrays.copyOf(request, 3), a, b)
        : Toolbox.f6(macKey, nb(), na(), r, Arrays.copyOf(response, 3), b, a);
  }

  private byte[] stackX() {
    return EcdhKey.x(stackKey);
  }

  private byte[] na() {
    return initiates ? NONCE : stackNonce;
  }

  private byte[] nb() {
    return initiates ? stackNonce : NONCE;
  }
}

package bt.core.smp;

import bt.hci.packet.LeAddress;
import java.util.Arrays;

/**
 * Works out the values that a fuzzer cannot guess, from the packets that have passed so far. Its
 * private key is 1, so the DHKey is the stack's own X coordinate and costs nothing.
 */
final class Prover {
  /** P-256's base point. */
  static final byte[] PUBLIC_KEY =
      ToolboxTest.point(
          "6b17d1f2e12c4247f8bce6e563a440f277037d812deb33a0f4a13945d898c296",
          "4fe342e2fe1a7f9b8ee7eb4a7c0f9e162bce33576b315ececbb6406837bf51f5");

  private final Rig rig;
  private byte[] request = new byte[7];
  private byte[] response = new byte[7];
  private byte[] stackX = new byte[32];
  private byte[] stackNonce = new byte[16];
  private int round;

  Prover(Rig rig) {
    this.rig = rig;
  }

  void saw(byte[] packet, boolean fromStack) {
    if (packet.length == 7 && packet[0] == 0x01) {
      request = packet;
      round = 0;
    } else if (packet.length == 7 && packet[0] == 0x02) {
      response = packet;
    } else if (fromStack && packet[0] == 0x0C) {
      stackX = Arrays.copyOfRange(packet, 1, 33);
    } else if (fromStack && packet[0] == 0x04) {
      stackNonce = Arrays.copyOfRange(packet, 1, 17);
    }
  }

  /** The commitment to {@link Peer#NONCE} that is due next. */
  byte[] confirm(boolean withPasskey) {
    int passkey = withPasskey ? rig.user.number : 0;
    if ((request[3] & response[3] & PairingFeatures.SECURE_CONNECTIONS) == 0) {
      return Toolbox.c1(
          Toolbox.widened(passkey), Peer.NONCE, request, response, central(), peripheral());
    }
    int z = withPasskey ? 0x80 | (passkey >> round++ & 1) : 0;
    return Toolbox.f4(EcdhKey.x(PUBLIC_KEY), stackX, Peer.NONCE, z);
  }

  byte[] dhKeyCheck(boolean withPasskey) {
    boolean initiates = !rig.link.isCentral();
    byte[] macKey =
        Toolbox.f5(
                stackX,
                initiates ? Peer.NONCE : stackNonce,
                initiates ? stackNonce : Peer.NONCE,
                central(),
                peripheral())
            .macKey();
    return Toolbox.f6(
        macKey,
        Peer.NONCE,
        stackNonce,
        Toolbox.widened(withPasskey ? rig.user.number : 0),
        Arrays.copyOfRange(initiates ? request : response, 1, 4),
        rig.link.addresses().peer(),
        Rig.LOCAL);
  }

  private LeAddress central() {
    return rig.link.isCentral() ? Rig.LOCAL : rig.link.addresses().peer();
  }

  private LeAddress peripheral() {
    return rig.link.isCentral() ? rig.link.addresses().peer() : Rig.LOCAL;
  }
}

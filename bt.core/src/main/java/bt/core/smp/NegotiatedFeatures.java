package bt.core.smp;

import bt.api.adapter.PairingAgent.IoCapability;
import bt.core.link.SecurityProperties;
import java.util.concurrent.CompletableFuture;

/**
 * What the feature exchange has settled (2.3.2 to 2.3.5.1).
 *
 * @param central whether we are the initiator
 */
record NegotiatedFeatures(PairingFeatures request, PairingFeatures response, boolean central) {
  /** How the pairing is authenticated, and our user's part in it. */
  enum Method {
    JUST_WORKS,
    COMPARE,
    SHOW_PASSKEY,
    TYPE_PASSKEY
  }

  /** As initiator, sends the request and takes the response. */
  static CompletableFuture<NegotiatedFeatures> ask(Exchange exchange, PairingFeatures request) {
    exchange.send(Opcode.PAIRING_REQUEST, request.body());
    return exchange
        .expect(Opcode.PAIRING_RESPONSE)
        .thenApply(body -> new NegotiatedFeatures(request, PairingFeatures.read(body), true));
  }

  PairingFeatures ours() {
    return central ? request : response;
  }

  PairingFeatures peers() {
    return central ? response : request;
  }

  boolean bothHave(int requirement) {
    return request.has(requirement) && response.has(requirement);
  }

  boolean isSecureConnections() {
    return bothHave(PairingFeatures.SECURE_CONNECTIONS);
  }

  int keySize() {
    return Math.min(request.maxKeySize(), response.maxKeySize());
  }

  boolean weSend(int key) {
    return central
        ? (request.centralKeys() & response.centralKeys() & key) != 0
        : (response.peripheralKeys() & key) != 0;
  }

  /** By the response alone: some peripherals send more than they were asked for. */
  boolean peerSends(int key) {
    return ((central ? response.peripheralKeys() : response.centralKeys()) & key) != 0;
  }

  /** Whether both sides will derive the other bearer's key, which this bit stands for (3.6.1). */
  boolean derives(int key) {
    return weSend(key) && peerSends(key);
  }

  /** Tables 2.6 to 2.8. */
  Method method() {
    IoCapability own = ours().capability();
    IoCapability peer = peers().capability();
    if (!(request.has(PairingFeatures.MITM) || response.has(PairingFeatures.MITM))
        || own == IoCapability.NO_INPUT_NO_OUTPUT
        || peer == IoCapability.NO_INPUT_NO_OUTPUT) {
      return Method.JUST_WORKS;
    }
    if (isSecureConnections() && canCompare(own) && canCompare(peer)) {
      return Method.COMPARE;
    }
    if (own == IoCapability.KEYBOARD_ONLY) {
      return Method.TYPE_PASSKEY;
    }
    if (peer == IoCapability.KEYBOARD_ONLY) {
      return Method.SHOW_PASSKEY;
    }
    if (peer == IoCapability.KEYBOARD_DISPLAY) {
      return own == peer && !central ? Method.TYPE_PASSKEY : Method.SHOW_PASSKEY;
    }
    return own == IoCapability.KEYBOARD_DISPLAY ? Method.TYPE_PASSKEY : Method.JUST_WORKS;
  }

  /** What an LE pairing with these features gives the link, before any key is stored. */
  SecurityProperties security() {
    return SecurityProperties.encrypted(
        keySize(), method() != Method.JUST_WORKS, isSecureConnections(), false);
  }

  private static boolean canCompare(IoCapability capability) {
    return capability == IoCapability.DISPLAY_YES_NO || capability == IoCapability.KEYBOARD_DISPLAY;
  }
}

package bt.core.smp;

import bt.core.device.PairingQuestions;
import bt.core.link.LinkAddresses;
import bt.hci.packet.LeAddress;
import java.security.MessageDigest;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;

/** What legacy pairing and Secure Connections share in phase 2 (2.3.5). */
record PhaseTwo(
    Exchange exchange,
    NegotiatedFeatures agreed,
    LinkAddresses addresses,
    PairingQuestions questions,
    PairingRandom random) {

  /** Throws {@link PairingFailure} unless the values are equal. Takes the same time either way. */
  static void verify(byte[] expected, byte[] received, FailureReason refusal, String message) {
    if (!MessageDigest.isEqual(expected, received)) {
      throw refusal.because(message);
    }
  }

  LeAddress centralAddress() {
    return agreed.central() ? addresses.local() : addresses.peer();
  }

  LeAddress peripheralAddress() {
    return agreed.central() ? addresses.peer() : addresses.local();
  }

  /** The passkey, shown to the user or typed in; 0 for the methods that have none. */
  CompletableFuture<Integer> passkey() {
    if (agreed.method() == NegotiatedFeatures.Method.TYPE_PASSKEY) {
      return exchange
          .await(questions.requestPasskey())
          .thenApply(
              typed ->
                  typed.orElseThrow(
                      () ->
                          FailureReason.PASSKEY_ENTRY_FAILED.because(
                              "no passkey was given on this side")));
    }
    int passkey = 0;
    if (agreed.method() == NegotiatedFeatures.Method.SHOW_PASSKEY) {
      passkey = random.passkey();
      questions.display(passkey);
    }
    return CompletableFuture.completedFuture(passkey);
  }

  /** The two random values of a round. */
  record Nonces(byte[] central, byte[] peripheral) {}

  /**
   * One round in which each side commits to a random value and then reveals it, the central first.
   *
   * @param ours our confirm value for a random value
   * @param peers the same for the peer
   */
  CompletableFuture<Nonces> round(UnaryOperator<byte[]> ours, UnaryOperator<byte[]> peers) {
    byte[] nonce = random.nonce();
    byte[] confirm = ours.apply(nonce);
    return inTurn(Opcode.PAIRING_CONFIRM, confirm, peerConfirm -> refuseEcho(confirm, peerConfirm))
        .thenCompose(
            peerConfirm ->
                inTurn(
                    Opcode.PAIRING_RANDOM,
                    nonce,
                    peerNonce -> verifyConfirm(peers.apply(peerNonce), peerConfirm)))
        .thenApply(peerNonce -> nonces(nonce, peerNonce));
  }

  /** Trades values, the central first. A peripheral gives its own only after the check. */
  CompletableFuture<byte[]> inTurn(Opcode code, byte[] ours, Consumer<byte[]> check) {
    return (agreed.central() ? exchange.swap(code, ours) : exchange.expect(code))
        .thenApply(
            peers -> {
              check.accept(peers);
              if (!agreed.central()) {
                exchange.send(code, ours);
              }
              return peers;
            });
  }

  Nonces nonces(byte[] ours, byte[] peers) {
    return agreed.central() ? new Nonces(ours, peers) : new Nonces(peers, ours);
  }

  void verifyConfirm(byte[] expected, byte[] received) {
    verify(
        expected,
        received,
        FailureReason.CONFIRM_VALUE_FAILED,
        hasPasskey()
            ? "the passkey was not the same on both sides"
            : "the device's confirm value is wrong");
  }

  boolean hasPasskey() {
    return agreed.method() == NegotiatedFeatures.Method.SHOW_PASSKEY
        || agreed.method() == NegotiatedFeatures.Method.TYPE_PASSKEY;
  }

  /** By echoing both our values, a peer would pass legacy pairing without the passkey. */
  private static void refuseEcho(byte[] ours, byte[] peers) {
    if (MessageDigest.isEqual(ours, peers)) {
      throw FailureReason.CONFIRM_VALUE_FAILED.because(
          "the device sent our own confirm value back");
    }
  }
}

package bt.core.smp;

import bt.core.device.PairingQuestions;
import bt.core.link.LeEnds;
import bt.hci.packet.LeAddress;
import java.security.MessageDigest;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;

/** What both kinds of phase 2 work with. */
record Proof(
    Exchange exchange, Terms terms, LeEnds ends, PairingQuestions questions, Secrets secrets) {

  /** Throws {@link PairingFailure} unless the values are equal. Takes the same time either way. */
  static void verify(byte[] expected, byte[] received, Refusal refusal, String message) {
    if (!MessageDigest.isEqual(expected, received)) {
      throw refusal.because(message);
    }
  }

  LeAddress centralAddress() {
    return terms.central() ? ends.local() : ends.peer();
  }

  LeAddress peripheralAddress() {
    return terms.central() ? ends.peer() : ends.local();
  }

  /** The passkey, shown to the user or typed in; 0 for the methods that have none. */
  CompletableFuture<Integer> passkey() {
    if (terms.method() == Terms.Method.TYPE_PASSKEY) {
      return exchange
          .await(questions.requestPasskey())
          .thenApply(
              typed ->
                  typed.orElseThrow(
                      () ->
                          Refusal.PASSKEY_ENTRY_FAILED.because(
                              "no passkey was given on this side")));
    }
    int passkey = 0;
    if (terms.method() == Terms.Method.SHOW_PASSKEY) {
      passkey = secrets.passkey();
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
    byte[] nonce = secrets.nonce();
    byte[] confirm = ours.apply(nonce);
    return inTurn(Code.PAIRING_CONFIRM, confirm, peerConfirm -> refuseEcho(confirm, peerConfirm))
        .thenCompose(
            peerConfirm ->
                inTurn(
                    Code.PAIRING_RANDOM,
                    nonce,
                    peerNonce -> verifyConfirm(peers.apply(peerNonce), peerConfirm)))
        .thenApply(peerNonce -> nonces(nonce, peerNonce));
  }

  /** Trades values, the central first. A peripheral gives its own only after the check. */
  CompletableFuture<byte[]> inTurn(Code code, byte[] ours, Consumer<byte[]> check) {
    return (terms.central() ? exchange.swap(code, ours) : exchange.expect(code))
        .thenApply(
            peers -> {
              check.accept(peers);
              if (!terms.central()) {
                exchange.send(code, ours);
              }
              return peers;
            });
  }

  Nonces nonces(byte[] ours, byte[] peers) {
    return terms.central() ? new Nonces(ours, peers) : new Nonces(peers, ours);
  }

  void verifyConfirm(byte[] expected, byte[] received) {
    verify(
        expected,
        received,
        Refusal.CONFIRM_VALUE_FAILED,
        hasPasskey()
            ? "the passkey was not the same on both sides"
            : "the device's confirm value is wrong");
  }

  boolean hasPasskey() {
    return terms.method() == Terms.Method.SHOW_PASSKEY
        || terms.method() == Terms.Method.TYPE_PASSKEY;
  }

  /** By echoing both our values, a peer would pass legacy pairing without the passkey. */
  private static void refuseEcho(byte[] ours, byte[] peers) {
    if (MessageDigest.isEqual(ours, peers)) {
      throw Refusal.CONFIRM_VALUE_FAILED.because("the device sent our own confirm value back");
    }
  }
}

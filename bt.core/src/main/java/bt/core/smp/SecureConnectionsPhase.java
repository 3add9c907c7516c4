package bt.core.smp;

import bt.hci.packet.LeAddress;
import java.util.concurrent.CompletableFuture;

/** Phase 2 of LE Secure Connections (2.3.5.6). */
record SecureConnectionsPhase(Proof proof) {
  private static final int PASSKEY_BITS = 20;

  /** The X coordinates of both public keys, and the DHKey. */
  private record Shared(byte[] ownX, byte[] peerX, byte[] secret) {}

  /** Gives the long-term key. */
  CompletableFuture<byte[]> run() {
    return tradePublicKeys()
        .thenCompose(shared -> proof.passkey().thenCompose(passkey -> prove(shared, passkey)));
  }

  private CompletableFuture<byte[]> prove(Shared shared, int passkey) {
    CompletableFuture<Proof.Nonces> stageOne =
        proof.hasPasskey()
            ? passkeyRounds(shared, passkey, 0)
            : singleRound(shared).thenCompose(nonces -> compare(shared, nonces));
    return stageOne.thenCompose(nonces -> check(shared, nonces, Toolbox.widened(passkey)));
  }

  private CompletableFuture<Shared> tradePublicKeys() {
    Exchange exchange = proof.exchange();
    if (proof.terms().central()) {
      return exchange
          .compute(proof.secrets()::keyPair)
          .thenCompose(
              own ->
                  exchange
                      .swap(Code.PAIRING_PUBLIC_KEY, own.publicKey())
                      .thenCompose(peers -> agree(own, peers)));
    }
    return exchange
        .expect(Code.PAIRING_PUBLIC_KEY)
        .thenCompose(
            peers ->
                exchange
                    .compute(proof.secrets()::keyPair)
                    .thenCompose(
                        own -> {
                          // Sent first, so that both sides work out the DHKey at the same time.
                          exchange.send(Code.PAIRING_PUBLIC_KEY, own.publicKey());
                          return agree(own, peers);
                        }));
  }

  private CompletableFuture<Shared> agree(EcdhKey own, byte[] peers) {
    return proof
        .exchange()
        .compute(() -> new Shared(EcdhKey.x(own.publicKey()), EcdhKey.x(peers), own.agree(peers)));
  }

  /** 2.3.5.6.2: only the peripheral commits. */
  private CompletableFuture<Proof.Nonces> singleRound(Shared shared) {
    byte[] nonce = proof.secrets().nonce();
    CompletableFuture<byte[]> peerNonce;
    if (proof.terms().central()) {
      peerNonce =
          proof
              .exchange()
              .expect(Code.PAIRING_CONFIRM)
              .thenCompose(
                  confirm ->
                      proof.inTurn(
                          Code.PAIRING_RANDOM,
                          nonce,
                          peers ->
                              proof.verifyConfirm(
                                  Toolbox.f4(shared.peerX, shared.ownX, peers, 0), confirm)));
    } else {
      proof.exchange().send(Code.PAIRING_CONFIRM, Toolbox.f4(shared.ownX, shared.peerX, nonce, 0));
      peerNonce = proof.inTurn(Code.PAIRING_RANDOM, nonce, peers -> {});
    }
    return peerNonce.thenApply(peers -> proof.nonces(nonce, peers));
  }

  private CompletableFuture<Proof.Nonces> compare(Shared shared, Proof.Nonces nonces) {
    if (proof.terms().method() != Terms.Method.COMPARE) {
      return CompletableFuture.completedFuture(nonces);
    }
    long value =
        proof.terms().central()
            ? Toolbox.g2(shared.ownX, shared.peerX, nonces.central(), nonces.peripheral())
            : Toolbox.g2(shared.peerX, shared.ownX, nonces.central(), nonces.peripheral());
    return proof
        .exchange()
        .await(proof.questions().confirm((int) (value % Secrets.PASSKEYS)))
        .thenApply(
            same -> {
              if (!same) {
                throw Refusal.NUMERIC_COMPARISON_FAILED.because(
                    "the number was not confirmed on this side");
              }
              return nonces;
            });
  }

  /** 2.3.5.6.3: a round for each bit from this one on. Gives the last round's values. */
  private CompletableFuture<Proof.Nonces> passkeyRounds(Shared shared, int passkey, int bit) {
    int z = 0x80 | ((passkey >> bit) & 1);
    CompletableFuture<Proof.Nonces> round =
        proof.round(
            nonce -> Toolbox.f4(shared.ownX, shared.peerX, nonce, z),
            nonce -> Toolbox.f4(shared.peerX, shared.ownX, nonce, z));
    return bit == PASSKEY_BITS - 1
        ? round
        : round.thenCompose(unused -> passkeyRounds(shared, passkey, bit + 1));
  }

  /** 2.3.5.6.5. */
  private CompletableFuture<byte[]> check(Shared shared, Proof.Nonces nonces, byte[] r) {
    Terms terms = proof.terms();
    LeAddress a = proof.centralAddress();
    LeAddress b = proof.peripheralAddress();
    byte[] na = nonces.central();
    byte[] nb = nonces.peripheral();
    Toolbox.Keys keys = Toolbox.f5(shared.secret, na, nb, a, b);
    byte[] ea = Toolbox.f6(keys.macKey(), na, nb, r, terms.request().ioCap(), a, b);
    byte[] eb = Toolbox.f6(keys.macKey(), nb, na, r, terms.response().ioCap(), b, a);
    return proof
        .inTurn(
            Code.PAIRING_DHKEY_CHECK,
            terms.central() ? ea : eb,
            peers ->
                Proof.verify(
                    terms.central() ? eb : ea,
                    peers,
                    Refusal.DHKEY_CHECK_FAILED,
                    "the device's DHKey check is wrong"))
        .thenApply(unused -> keys.longTermKey());
  }
}

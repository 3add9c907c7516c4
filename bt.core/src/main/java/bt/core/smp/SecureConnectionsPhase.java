package bt.core.smp;

import bt.hci.packet.LeAddress;
import java.util.concurrent.CompletableFuture;

/** Phase 2 of LE Secure Connections (2.3.5.6). */
record SecureConnectionsPhase(PhaseTwo phase) {
  private static final int PASSKEY_BITS = 20;

  /** The X coordinates of both public keys, and the DHKey. */
  private record Shared(byte[] ownX, byte[] peerX, byte[] secret) {}

  /** Gives the long-term key. */
  CompletableFuture<byte[]> run() {
    return tradePublicKeys()
        .thenCompose(shared -> phase.passkey().thenCompose(passkey -> prove(shared, passkey)));
  }

  private CompletableFuture<byte[]> prove(Shared shared, int passkey) {
    CompletableFuture<PhaseTwo.Nonces> stageOne =
        phase.hasPasskey()
            ? passkeyRounds(shared, passkey, 0)
            : singleRound(shared).thenCompose(nonces -> compare(shared, nonces));
    return stageOne.thenCompose(nonces -> check(shared, nonces, Toolbox.widened(passkey)));
  }

  private CompletableFuture<Shared> tradePublicKeys() {
    Exchange exchange = phase.exchange();
    if (phase.agreed().central()) {
      return exchange
          .compute(phase.random()::keyPair)
          .thenCompose(
              own ->
                  exchange
                      .swap(Opcode.PAIRING_PUBLIC_KEY, own.publicKey())
                      .thenCompose(peers -> agree(own, peers)));
    }
    return exchange
        .expect(Opcode.PAIRING_PUBLIC_KEY)
        .thenCompose(
            peers ->
                exchange
                    .compute(phase.random()::keyPair)
                    .thenCompose(
                        own -> {
                          // Sent first, so that both sides work out the DHKey at the same time.
                          exchange.send(Opcode.PAIRING_PUBLIC_KEY, own.publicKey());
                          return agree(own, peers);
                        }));
  }

  private CompletableFuture<Shared> agree(EcdhKey own, byte[] peers) {
    return phase
        .exchange()
        .compute(() -> new Shared(EcdhKey.x(own.publicKey()), EcdhKey.x(peers), own.agree(peers)));
  }

  /** 2.3.5.6.2: only the peripheral commits. */
  private CompletableFuture<PhaseTwo.Nonces> singleRound(Shared shared) {
    byte[] nonce = phase.random().nonce();
    CompletableFuture<byte[]> peerNonce;
    if (phase.agreed().central()) {
      peerNonce =
          phase
              .exchange()
              .expect(Opcode.PAIRING_CONFIRM)
              .thenCompose(
                  confirm ->
                      phase.inTurn(
                          Opcode.PAIRING_RANDOM,
                          nonce,
                          peers ->
                              phase.verifyConfirm(
                                  Toolbox.f4(shared.peerX, shared.ownX, peers, 0), confirm)));
    } else {
      phase
          .exchange()
          .send(Opcode.PAIRING_CONFIRM, Toolbox.f4(shared.ownX, shared.peerX, nonce, 0));
      peerNonce = phase.inTurn(Opcode.PAIRING_RANDOM, nonce, peers -> {});
    }
    return peerNonce.thenApply(peers -> phase.nonces(nonce, peers));
  }

  private CompletableFuture<PhaseTwo.Nonces> compare(Shared shared, PhaseTwo.Nonces nonces) {
    if (phase.agreed().method() != NegotiatedFeatures.Method.COMPARE) {
      return CompletableFuture.completedFuture(nonces);
    }
    long value =
        phase.agreed().central()
            ? Toolbox.g2(shared.ownX, shared.peerX, nonces.central(), nonces.peripheral())
            : Toolbox.g2(shared.peerX, shared.ownX, nonces.central(), nonces.peripheral());
    return phase
        .exchange()
        .await(phase.questions().confirm((int) (value % PairingRandom.PASSKEYS)))
        .thenApply(
            same -> {
              if (!same) {
                throw FailureReason.NUMERIC_COMPARISON_FAILED.because(
                    "the number was not confirmed on this side");
              }
              return nonces;
            });
  }

  /** 2.3.5.6.3: a round for each bit from this one on. Gives the last round's values. */
  private CompletableFuture<PhaseTwo.Nonces> passkeyRounds(Shared shared, int passkey, int bit) {
    int z = 0x80 | ((passkey >> bit) & 1);
    CompletableFuture<PhaseTwo.Nonces> round =
        phase.round(
            nonce -> Toolbox.f4(shared.ownX, shared.peerX, nonce, z),
            nonce -> Toolbox.f4(shared.peerX, shared.ownX, nonce, z));
    return bit == PASSKEY_BITS - 1
        ? round
        : round.thenCompose(unused -> passkeyRounds(shared, passkey, bit + 1));
  }

  /** 2.3.5.6.5. */
  private CompletableFuture<byte[]> check(Shared shared, PhaseTwo.Nonces nonces, byte[] r) {
    NegotiatedFeatures agreed = phase.agreed();
    LeAddress a = phase.centralAddress();
    LeAddress b = phase.peripheralAddress();
    byte[] na = nonces.central();
    byte[] nb = nonces.peripheral();
    Toolbox.Keys keys = Toolbox.f5(shared.secret, na, nb, a, b);
    byte[] ea = Toolbox.f6(keys.macKey(), na, nb, r, agreed.request().ioCap(), a, b);
    byte[] eb = Toolbox.f6(keys.macKey(), nb, na, r, agreed.response().ioCap(), b, a);
    return phase
        .inTurn(
            Opcode.PAIRING_DHKEY_CHECK,
            agreed.central() ? ea : eb,
            peers ->
                PhaseTwo.verify(
                    agreed.central() ? eb : ea,
                    peers,
                    FailureReason.DHKEY_CHECK_FAILED,
                    "the device's DHKey check is wrong"))
        .thenApply(unused -> keys.longTermKey());
  }
}

package bt.core.smp;

import java.util.concurrent.CompletableFuture;
import java.util.function.UnaryOperator;

/** Phase 2 of legacy pairing (2.3.5.5). */
record LegacyPhase(Proof proof) {
  /** Gives the short-term key. */
  CompletableFuture<byte[]> run() {
    return proof.passkey().thenApply(Toolbox::widened).thenCompose(this::prove);
  }

  private CompletableFuture<byte[]> prove(byte[] temporaryKey) {
    UnaryOperator<byte[]> confirm =
        nonce ->
            Toolbox.c1(
                temporaryKey,
                nonce,
                Code.PAIRING_REQUEST.packet(proof.terms().request().body()),
                Code.PAIRING_RESPONSE.packet(proof.terms().response().body()),
                proof.centralAddress(),
                proof.peripheralAddress());
    return proof
        .round(confirm, confirm)
        .thenApply(nonces -> Toolbox.s1(temporaryKey, nonces.peripheral(), nonces.central()));
  }
}

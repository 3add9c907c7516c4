package bt.core.smp;

import java.util.concurrent.CompletableFuture;
import java.util.function.UnaryOperator;

/** Phase 2 of legacy pairing (2.3.5.5). */
record LegacyPhase(PhaseTwo phase) {
  /** Gives the short-term key. */
  CompletableFuture<byte[]> run() {
    return phase.passkey().thenApply(Toolbox::widened).thenCompose(this::prove);
  }

  private CompletableFuture<byte[]> prove(byte[] temporaryKey) {
    UnaryOperator<byte[]> confirm =
        nonce ->
            Toolbox.c1(
                temporaryKey,
                nonce,
                Opcode.PAIRING_REQUEST.packet(phase.agreed().request().body()),
                Opcode.PAIRING_RESPONSE.packet(phase.agreed().response().body()),
                phase.centralAddress(),
                phase.peripheralAddress());
    return phase
        .round(confirm, confirm)
        .thenApply(nonces -> Toolbox.s1(temporaryKey, nonces.peripheral(), nonces.central()));
  }
}

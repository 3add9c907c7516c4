package bt.core.smp;

import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.le.ScanReport.AddressType;
import bt.core.device.LeBond.LongTermKey;
import bt.core.le.OwnIdentity;
import bt.core.runtime.Futures;
import bt.hci.packet.LeAddress;
import java.util.Arrays;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import java.util.function.Function;

/** Phase 3 (3.6), over an encrypted link of either bearer. The peripheral's keys go first. */
final class KeyDistribution {
  /**
   * What was traded.
   *
   * @param identityKey empty also if the peer says that it uses no private addresses
   */
  record Keys(
      Optional<LongTermKey> ours,
      Optional<LongTermKey> peers,
      Optional<LeAddress> identity,
      Optional<byte[]> identityKey) {
    /** As if the peer had not spoken of its identity. */
    Keys anonymous() {
      return new Keys(ours, peers, Optional.empty(), Optional.empty());
    }
  }

  private final Exchange exchange;
  private final NegotiatedFeatures agreed;
  private final OwnIdentity own;
  private final Optional<LongTermKey> legacyKey;
  private Optional<LongTermKey> peerKey = Optional.empty();
  private Optional<LeAddress> identity = Optional.empty();
  private Optional<byte[]> identityKey = Optional.empty();

  /** Long-term keys are traded only after legacy pairing, for which we bring one. */
  KeyDistribution(
      Exchange exchange,
      NegotiatedFeatures agreed,
      OwnIdentity own,
      Optional<LongTermKey> legacyKey) {
    this.exchange = exchange;
    this.agreed = agreed;
    this.own = own;
    this.legacyKey = legacyKey;
  }

  /** The check may throw {@link PairingFailure}. A central gives nothing away before it. */
  <T> CompletableFuture<T> run(Function<Keys, T> check) {
    if (!agreed.central()) {
      send();
    }
    return receiveLongTermKey()
        .thenCompose(unused -> receiveIdentity())
        .thenCompose(unused -> dropSigningKey())
        .thenApply(
            unused -> {
              T checked = check.apply(new Keys(keyToSend(), peerKey, identity, identityKey));
              if (agreed.central()) {
                send();
              }
              return checked;
            });
  }

  private Optional<LongTermKey> keyToSend() {
    return legacyKey.filter(unused -> agreed.weSend(PairingFeatures.ENC_KEY));
  }

  private void send() {
    LongTermKey key = keyToSend().orElse(null);
    if (key != null) {
      exchange.send(Opcode.ENCRYPTION_INFORMATION, key.value());
      exchange.send(
          Opcode.CENTRAL_IDENTIFICATION,
          ByteWriter.littleEndian().u16(key.diversifier()).u64(key.random()).toArray());
    }
    if (agreed.weSend(PairingFeatures.ID_KEY)) {
      LeAddress address = own.address();
      exchange.send(Opcode.IDENTITY_INFORMATION, own.key());
      exchange.send(
          Opcode.IDENTITY_ADDRESS_INFORMATION,
          ByteWriter.littleEndian().u8(address.type()).address(address.address()).toArray());
    }
  }

  private CompletableFuture<Void> receiveLongTermKey() {
    if (legacyKey.isEmpty() || !agreed.peerSends(PairingFeatures.ENC_KEY)) {
      return Futures.done();
    }
    return receivePair(
        Opcode.ENCRYPTION_INFORMATION, Opcode.CENTRAL_IDENTIFICATION, this::keyGiven);
  }

  private void keyGiven(byte[] key, ByteReader in) {
    peerKey =
        Optional.of(new LongTermKey(Toolbox.masked(key, agreed.keySize()), in.u16(), in.u64()));
  }

  private CompletableFuture<Void> receiveIdentity() {
    return agreed.peerSends(PairingFeatures.ID_KEY)
        ? receivePair(
            Opcode.IDENTITY_INFORMATION, Opcode.IDENTITY_ADDRESS_INFORMATION, this::identified)
        : Futures.done();
  }

  private void identified(byte[] key, ByteReader in) {
    int type = in.u8();
    LeAddress address = new LeAddress(in.address(), type == 1);
    if (type > 1) {
      throw FailureReason.INVALID_PARAMETERS.because(
          "the device has the unknown address type " + type);
    }
    // Some devices send their private address here, or zeros. Neither names anyone for long.
    AddressType kind = address.kind();
    if (kind == AddressType.STATIC
        || (kind == AddressType.PUBLIC && address.address().bits() != 0)) {
      identity = Optional.of(address);
      identityKey = Optional.of(key).filter(irk -> !Arrays.equals(irk, new byte[irk.length]));
    }
  }

  private CompletableFuture<Void> dropSigningKey() {
    return agreed.peerSends(PairingFeatures.SIGN_KEY)
        ? exchange.expect(Opcode.SIGNING_INFORMATION).thenRun(() -> {})
        : Futures.done();
  }

  private CompletableFuture<Void> receivePair(
      Opcode keyCode, Opcode detailCode, BiConsumer<byte[], ByteReader> take) {
    return exchange
        .expect(keyCode)
        .thenCompose(
            key ->
                exchange
                    .expect(detailCode)
                    .thenAccept(details -> take.accept(key, ByteReader.littleEndian(details))));
  }
}

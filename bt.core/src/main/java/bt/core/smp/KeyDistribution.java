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
import java.util.function.Consumer;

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
  private final Terms terms;
  private final OwnIdentity own;
  private final Optional<LongTermKey> legacyKey;
  private Optional<LongTermKey> peerKey = Optional.empty();
  private Optional<LeAddress> identity = Optional.empty();
  private Optional<byte[]> identityKey = Optional.empty();

  /** Long-term keys are traded only after legacy pairing, for which we bring one. */
  KeyDistribution(
      Exchange exchange, Terms terms, OwnIdentity own, Optional<LongTermKey> legacyKey) {
    this.exchange = exchange;
    this.terms = terms;
    this.own = own;
    this.legacyKey = legacyKey;
  }

  /** The check may throw {@link PairingFailure}. A central gives nothing away before it. */
  CompletableFuture<Keys> run(Consumer<Keys> check) {
    if (!terms.central()) {
      send();
    }
    return receiveLongTermKey()
        .thenCompose(unused -> receiveIdentity())
        .thenCompose(unused -> dropSigningKey())
        .thenApply(
            unused -> {
              Keys keys = new Keys(keyToSend(), peerKey, identity, identityKey);
              check.accept(keys);
              if (terms.central()) {
                send();
              }
              return keys;
            });
  }

  private Optional<LongTermKey> keyToSend() {
    return legacyKey.filter(unused -> terms.weSend(Features.ENC_KEY));
  }

  private void send() {
    keyToSend()
        .ifPresent(
            key -> {
              exchange.send(Code.ENCRYPTION_INFORMATION, key.value());
              exchange.send(
                  Code.CENTRAL_IDENTIFICATION,
                  ByteWriter.littleEndian().u16(key.diversifier()).u64(key.random()).toArray());
            });
    if (terms.weSend(Features.ID_KEY)) {
      LeAddress address = own.address();
      exchange.send(Code.IDENTITY_INFORMATION, own.key());
      exchange.send(
          Code.IDENTITY_ADDRESS_INFORMATION,
          ByteWriter.littleEndian().u8(address.type()).address(address.address()).toArray());
    }
  }

  private CompletableFuture<Void> receiveLongTermKey() {
    if (legacyKey.isEmpty() || !terms.peerSends(Features.ENC_KEY)) {
      return Futures.done();
    }
    return receivePair(
        Code.ENCRYPTION_INFORMATION,
        Code.CENTRAL_IDENTIFICATION,
        (key, in) ->
            peerKey =
                Optional.of(
                    new LongTermKey(Toolbox.masked(key, terms.keySize()), in.u16(), in.u64())));
  }

  private CompletableFuture<Void> receiveIdentity() {
    return terms.peerSends(Features.ID_KEY)
        ? receivePair(
            Code.IDENTITY_INFORMATION, Code.IDENTITY_ADDRESS_INFORMATION, this::identified)
        : Futures.done();
  }

  private void identified(byte[] key, ByteReader in) {
    int type = in.u8();
    LeAddress address = new LeAddress(in.address(), type == 1);
    if (type > 1) {
      throw Refusal.INVALID_PARAMETERS.because("the device has the unknown address type " + type);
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
    return terms.peerSends(Features.SIGN_KEY)
        ? exchange.expect(Code.SIGNING_INFORMATION).thenRun(() -> {})
        : Futures.done();
  }

  private CompletableFuture<Void> receivePair(
      Code keyCode, Code detailCode, BiConsumer<byte[], ByteReader> take) {
    return exchange
        .expect(keyCode)
        .thenCompose(
            key ->
                exchange
                    .expect(detailCode)
                    .thenAccept(details -> take.accept(key, ByteReader.littleEndian(details))));
  }
}

package bt.core.smp;

import static bt.core.smp.FailureReason.CONFIRM_VALUE_FAILED;
import static bt.core.smp.FailureReason.DHKEY_CHECK_FAILED;
import static bt.core.smp.FailureReason.NUMERIC_COMPARISON_FAILED;
import static bt.core.smp.FailureReason.PASSKEY_ENTRY_FAILED;

import bt.core.device.LeBond.LongTermKey;
import bt.core.device.PairingQuestions;
import bt.core.link.LinkAddresses;
import bt.core.smp.NegotiatedFeatures.Method;
import bt.hci.packet.LeAddress;
import java.security.MessageDigest;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;

/** Phase 2 on LE (2.3.5): the two sides prove themselves and make a key, in either of two ways. */
record PhaseTwo(
    Exchange exchange,
    NegotiatedFeatures agreed,
    LinkAddresses addresses,
    PairingQuestions questions,
    PairingRandom random) {

  private static final int PASSKEY_BITS = 20;

  /** The two random values of a round. */
  private record Nonces(byte[] central, byte[] peripheral) {}

  /** The X coordinates of both public keys, and the DHKey. */
  private record Shared(byte[] ownX, byte[] peerX, byte[] secret) {}

  /** Gives the long-term key of Secure Connections, or the short-term key of legacy pairing. */
  CompletableFuture<LongTermKey> run() {
    CompletableFuture<byte[]> made =
        agreed.isSecureConnections()
            ? tradePublicKeys()
                .thenCompose(
                    shared -> passkey().thenCompose(passkey -> secureConnections(shared, passkey)))
            : passkey().thenApply(Toolbox::widened).thenCompose(this::legacy);
    return made.thenApply(key -> new LongTermKey(Toolbox.masked(key, agreed.keySize()), 0, 0));
  }

  /** 2.3.5.5. */
  private CompletableFuture<byte[]> legacy(byte[] temporaryKey) {
    byte[] request = Opcode.PAIRING_REQUEST.packet(agreed.request().body());
    byte[] response = Opcode.PAIRING_RESPONSE.packet(agreed.response().body());
    UnaryOperator<byte[]> confirm =
        nonce -> Toolbox.c1(temporaryKey, nonce, request, response, central(), peripheral());
    return round(confirm, confirm)
        .thenApply(nonces -> Toolbox.s1(temporaryKey, nonces.peripheral, nonces.central));
  }

  /** 2.3.5.6. */
  private CompletableFuture<byte[]> secureConnections(Shared shared, int passkey) {
    CompletableFuture<Nonces> stageOne =
        hasPasskey()
            ? passkeyRounds(shared, passkey, 0)
            : singleRound(shared).thenCompose(nonces -> compare(shared, nonces));
    return stageOne.thenCompose(nonces -> checkDhKey(shared, nonces, Toolbox.widened(passkey)));
  }

  private CompletableFuture<Shared> tradePublicKeys() {
    if (agreed.central()) {
      return exchange
          .compute(random.keyPairs())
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
                    .compute(random.keyPairs())
                    .thenCompose(
                        own -> {
                          // Sent first, so that both sides work out the DHKey at the same time.
                          exchange.send(Opcode.PAIRING_PUBLIC_KEY, own.publicKey());
                          return agree(own, peers);
                        }));
  }

  private CompletableFuture<Shared> agree(EcdhKey own, byte[] peers) {
    return exchange.compute(
        () -> new Shared(EcdhKey.x(own.publicKey()), EcdhKey.x(peers), own.agree(peers)));
  }

  /** The passkey, shown to the user or typed in; 0 for the methods that have none. */
  private CompletableFuture<Integer> passkey() {
    if (agreed.method() == Method.TYPE_PASSKEY) {
      return exchange
          .await(questions.requestPasskey())
          .thenApply(
              typed ->
                  typed.orElseThrow(
                      () -> PASSKEY_ENTRY_FAILED.because("no passkey was given on this side")));
    }
    int passkey = 0;
    if (agreed.method() == Method.SHOW_PASSKEY) {
      passkey = random.passkey();
      questions.display(passkey);
    }
    return CompletableFuture.completedFuture(passkey);
  }

  /** 2.3.5.6.2: only the peripheral commits. */
  private CompletableFuture<Nonces> singleRound(Shared shared) {
    byte[] nonce = random.nonce();
    if (agreed.central()) {
      return exchange
          .expect(Opcode.PAIRING_CONFIRM)
          .thenCompose(
              confirm ->
                  reveal(
                      nonce,
                      peers ->
                          verifyConfirm(Toolbox.f4(shared.peerX, shared.ownX, peers, 0), confirm)));
    }
    exchange.send(Opcode.PAIRING_CONFIRM, Toolbox.f4(shared.ownX, shared.peerX, nonce, 0));
    return reveal(nonce, peers -> {});
  }

  private CompletableFuture<Nonces> compare(Shared shared, Nonces nonces) {
    if (agreed.method() != Method.COMPARE) {
      return CompletableFuture.completedFuture(nonces);
    }
    long value =
        agreed.central()
            ? Toolbox.g2(shared.ownX, shared.peerX, nonces.central, nonces.peripheral)
            : Toolbox.g2(shared.peerX, shared.ownX, nonces.central, nonces.peripheral);
    return exchange
        .await(questions.confirm((int) (value % PairingRandom.PASSKEYS)))
        .thenAccept(
            same ->
                NUMERIC_COMPARISON_FAILED.unless(same, "the number was not confirmed on this side"))
        .thenApply(unused -> nonces);
  }

  /** 2.3.5.6.3: a round for each bit from this one on. Gives the last round's values. */
  private CompletableFuture<Nonces> passkeyRounds(Shared shared, int passkey, int bit) {
    int z = 0x80 | ((passkey >> bit) & 1);
    CompletableFuture<Nonces> round =
        round(
            nonce -> Toolbox.f4(shared.ownX, shared.peerX, nonce, z),
            nonce -> Toolbox.f4(shared.peerX, shared.ownX, nonce, z));
    return bit == PASSKEY_BITS - 1
        ? round
        : round.thenCompose(unused -> passkeyRounds(shared, passkey, bit + 1));
  }

  /** 2.3.5.6.5. */
  private CompletableFuture<byte[]> checkDhKey(Shared shared, Nonces nonces, byte[] r) {
    byte[] na = nonces.central;
    byte[] nb = nonces.peripheral;
    Toolbox.Keys keys = Toolbox.f5(shared.secret, na, nb, central(), peripheral());
    byte[] ea =
        Toolbox.f6(keys.macKey(), na, nb, r, agreed.request().ioCap(), central(), peripheral());
    byte[] eb =
        Toolbox.f6(keys.macKey(), nb, na, r, agreed.response().ioCap(), peripheral(), central());
    Consumer<byte[]> check =
        peers ->
            DHKEY_CHECK_FAILED.unless(
                MessageDigest.isEqual(agreed.central() ? eb : ea, peers),
                "the device's DHKey check is wrong");
    return inTurn(Opcode.PAIRING_DHKEY_CHECK, agreed.central() ? ea : eb, check)
        .thenApply(unused -> keys.longTermKey());
  }

  /**
   * One round in which each side commits to a random value and then reveals it, the central first.
   *
   * @param ours our confirm value for a random value
   * @param peers the same for the peer
   */
  private CompletableFuture<Nonces> round(UnaryOperator<byte[]> ours, UnaryOperator<byte[]> peers) {
    byte[] nonce = random.nonce();
    byte[] confirm = ours.apply(nonce);
    return inTurn(Opcode.PAIRING_CONFIRM, confirm, peerConfirm -> refuseEcho(confirm, peerConfirm))
        .thenCompose(
            peerConfirm ->
                reveal(nonce, peerNonce -> verifyConfirm(peers.apply(peerNonce), peerConfirm)));
  }

  private CompletableFuture<Nonces> reveal(byte[] ours, Consumer<byte[]> check) {
    return inTurn(Opcode.PAIRING_RANDOM, ours, check)
        .thenApply(peers -> agreed.central() ? new Nonces(ours, peers) : new Nonces(peers, ours));
  }

  /** Trades values, the central first. A peripheral gives its own only after the check. */
  private CompletableFuture<byte[]> inTurn(Opcode code, byte[] ours, Consumer<byte[]> check) {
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

  /** Takes the same time wherever the values differ. */
  private void verifyConfirm(byte[] expected, byte[] received) {
    CONFIRM_VALUE_FAILED.unless(
        MessageDigest.isEqual(expected, received),
        hasPasskey()
            ? "the passkey was not the same on both sides"
            : "the device's confirm value is wrong");
  }

  private boolean hasPasskey() {
    return agreed.method() == Method.SHOW_PASSKEY || agreed.method() == Method.TYPE_PASSKEY;
  }

  private LeAddress central() {
    return agreed.central() ? addresses.local() : addresses.peer();
  }

  private LeAddress peripheral() {
    return agreed.central() ? addresses.peer() : addresses.local();
  }

  /** By echoing both our values, a peer would pass legacy pairing without the passkey. */
  private static void refuseEcho(byte[] ours, byte[] peers) {
    if (MessageDigest.isEqual(ours, peers)) {
      throw CONFIRM_VALUE_FAILED.because("the device sent our own confirm value back");
    }
  }
}

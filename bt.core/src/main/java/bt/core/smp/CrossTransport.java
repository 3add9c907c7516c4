package bt.core.smp;

import bt.api.Bearer;
import bt.core.device.LeBond;
import bt.core.device.LeBond.LongTermKey;
import bt.core.device.LinkKey;
import bt.core.device.RemoteDevice;
import bt.core.l2cap.L2cap;
import bt.core.le.OwnIdentity;
import bt.core.link.ClassicSecurity;
import bt.core.link.Controller;
import bt.core.link.Link;
import bt.core.link.Links;
import bt.core.link.SecurityProperties;
import bt.core.runtime.Futures;
import bt.hci.packet.LeAddress;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** Derives an LE bond from a new Classic one, by SMP over BR/EDR (2.3.5.7), on one link. */
public final class CrossTransport {
  private static final int CHANNEL = 0x0007;
  private static final int KEYS = PairingFeatures.ENC_KEY | PairingFeatures.ID_KEY;

  private final Controller controller;
  private final Bonds bonds;
  private final ClassicSecurity security;
  private final SmpChannel channel;
  private final Link link;
  private boolean begun;

  private CrossTransport(Bonds bonds, ClassicSecurity security, SmpChannel channel) {
    this.controller = bonds.controller();
    this.bonds = bonds;
    this.security = security;
    this.channel = channel;
    this.link = channel.link();
  }

  /** Serves every Classic link, if the controller has LE too. */
  public static void serve(
      Controller controller, Links links, L2cap l2cap, ClassicSecurity security, OwnIdentity own) {
    if (!controller.info().has(Bearer.LE) || own.address().random()) {
      return;
    }
    Bonds bonds = new Bonds(controller, links, own);
    l2cap.listenFixed(
        Bearer.CLASSIC,
        CHANNEL,
        opened -> {
          SmpChannel channel = new SmpChannel(controller, links, opened);
          CrossTransport derivation = new CrossTransport(bonds, security, channel);
          channel.onRequest(derivation::requested);
          opened.link().onSecurityChange(() -> derivation.offer(l2cap));
          return channel;
        });
  }

  /** It is for the central to begin. */
  private void offer(L2cap l2cap) {
    if (begun || !link.isCentral() || !security.hasNewKey(link) || !isFit(link.security())) {
      return;
    }
    l2cap
        .fixedChannelsOf(link)
        .thenAccept(
            channels -> {
              if ((channels & (1L << CHANNEL)) != 0 && !begun) {
                begun = true;
                channel.run(this::initiate);
              }
            });
  }

  private CompletableFuture<Void> initiate(Exchange exchange) {
    return NegotiatedFeatures.ask(exchange, features())
        .thenCompose(agreed -> derive(exchange, checked(agreed)));
  }

  /** From either role, as the roles may have been switched since the peer decided to ask. */
  private void requested(Opcode code, byte[] body) {
    if (code != Opcode.PAIRING_REQUEST) {
      channel.refuse(FailureReason.COMMAND_NOT_SUPPORTED);
      return;
    }
    begun = true;
    channel.run(
        exchange ->
            (link.isEncrypted() ? Futures.done() : exchange.pause(Exchange.OVERTAKING))
                .thenCompose(unused -> exchange.await(security.keyChecked(link)))
                .thenCompose(unused -> respond(exchange, PairingFeatures.read(body))));
  }

  private CompletableFuture<Void> respond(Exchange exchange, PairingFeatures request) {
    if (!security.hasNewKey(link) && !controller.policy().allows(link.address(), Bearer.LE)) {
      controller.counters().add("pairing.not-allowed");
      throw FailureReason.DERIVATION_NOT_ALLOWED.because("the device may not pair now");
    }
    NegotiatedFeatures agreed =
        checked(new NegotiatedFeatures(request, features().answering(request), false));
    exchange.send(Opcode.PAIRING_RESPONSE, agreed.response().body());
    return derive(exchange, agreed);
  }

  /** The IO capability is reserved here, so its code is 0. */
  private PairingFeatures features() {
    return new PairingFeatures(0, 0, PairingFeatures.CT2, link.security().keySize(), KEYS, KEYS);
  }

  private boolean isFit(SecurityProperties source) {
    return source.isSecureConnections()
        && source.isBonded()
        && !bonds.hasStronger(link.address(), source);
  }

  private NegotiatedFeatures checked(NegotiatedFeatures agreed) {
    SecurityProperties source = link.security();
    if (!isFit(
        new SecurityProperties(
            source.level(), agreed.keySize(), source.isSecureConnections(), source.isBonded()))) {
      throw FailureReason.DERIVATION_NOT_ALLOWED.because(
          "the link's key is not fit to derive from");
    }
    return agreed;
  }

  private CompletableFuture<Void> derive(Exchange exchange, NegotiatedFeatures agreed) {
    return new KeyDistribution(exchange, agreed, bonds.own(), Optional.empty())
        .run(this::checkIdentity)
        .thenAccept(traded -> store(agreed, traded));
  }

  private KeyDistribution.Keys checkIdentity(KeyDistribution.Keys traded) {
    LeAddress proven = new LeAddress(link.address(), false);
    if (!traded.identity().orElse(proven).equals(proven)) {
      throw FailureReason.KEY_REJECTED.because(
          "the device's LE identity is not its Classic address");
    }
    return traded;
  }

  private void store(NegotiatedFeatures agreed, KeyDistribution.Keys traded) {
    // The device may have been unpaired, or paired on LE, since the features were agreed.
    LinkKey source = bonds.linkKeyOf(link.address()).orElse(null);
    if (source == null || !checked(agreed).derives(PairingFeatures.ENC_KEY)) {
      return;
    }
    byte[] derived = Toolbox.longTermKeyFrom(source.value(), agreed.bothHave(PairingFeatures.CT2));
    Optional<LongTermKey> key =
        Optional.of(new LongTermKey(Toolbox.masked(derived, agreed.keySize()), 0, 0));
    RemoteDevice device = controller.device(link.address());
    device.setLeAddressType(false);
    Optional<byte[]> identityKey = bonds.identityKey(link.address(), traded);
    device.bond(
        new LeBond(key, key, agreed.keySize(), source.isAuthenticated(), true, identityKey));
  }
}

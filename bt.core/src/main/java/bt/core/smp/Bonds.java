package bt.core.smp;

import bt.api.Address;
import bt.api.Bearer;
import bt.api.le.ScanReport.AddressType;
import bt.core.device.LeBond;
import bt.core.device.LeBond.LongTermKey;
import bt.core.device.LinkKey;
import bt.core.device.RemoteDevice;
import bt.core.le.OwnIdentity;
import bt.core.link.Controller;
import bt.core.link.Link;
import bt.core.link.Links;
import bt.core.link.SecurityProperties;
import bt.hci.packet.LeAddress;
import java.security.MessageDigest;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** What a pairing may do to the stored bonds, and the storing itself. */
record Bonds(Controller controller, Links links, OwnIdentity own) {
  static final String WEAKER =
      "the new key would be weaker than the present one; unpair the device first";

  /** What an LE pairing is to leave on disk, and under which address. */
  record Entry(LeAddress identity, LeBond bond, Optional<LinkKey> derived) {}

  static SecurityProperties securityOf(LeBond bond) {
    return SecurityProperties.encrypted(
        bond.keySize(), bond.authenticated(), bond.secureConnections(), true);
  }

  /** Whether it falls short of the other in any one respect. */
  static boolean isWeaker(SecurityProperties next, SecurityProperties present) {
    return !next.level().meets(present.level())
        || next.keySize() < present.keySize()
        || (present.isSecureConnections() && !next.isSecureConnections());
  }

  Optional<LeBond> of(Address device) {
    return controller.devices().find(device).flatMap(RemoteDevice::leBond);
  }

  Optional<LinkKey> linkKeyOf(Address device) {
    return controller.devices().linkKeyOf(device);
  }

  boolean hasStronger(Address device, SecurityProperties next) {
    return of(device).filter(bond -> isWeaker(next, securityOf(bond))).isPresent();
  }

  /** Whether to propose deriving a link key. Leave to pair on LE is none to replace one. */
  boolean wantsLinkKey(Address device, boolean authenticated) {
    return mayDeriveLinkKey(device, authenticated)
        && (linkKeyOf(device).isEmpty() || controller.policy().allows(device, Bearer.CLASSIC));
  }

  /** Whether we have Classic, and a link key of this strength would replace no stronger one. */
  private boolean mayDeriveLinkKey(Address device, boolean authenticated) {
    return controller.info().has(Bearer.CLASSIC)
        && !own.address().random()
        && (authenticated || linkKeyOf(device).filter(LinkKey::isAuthenticated).isEmpty());
  }

  /**
   * What to store after an LE pairing: nothing without bonding, or without a key for next time.
   *
   * <p>Throws {@link PairingFailure} if the device would be taken for another, or push out a bond
   * that it must not.
   *
   * @param key the outcome of phase 2
   */
  Optional<Entry> entry(
      Link link, NegotiatedFeatures agreed, LongTermKey key, KeyDistribution.Keys given) {
    KeyDistribution.Keys traded =
        contradicts(link.addresses().peer(), given) ? given.anonymous() : given;
    boolean secure = agreed.isSecureConnections();
    boolean authenticated = agreed.method() != NegotiatedFeatures.Method.JUST_WORKS;
    LeAddress identity = traded.identity().orElseGet(() -> knownAddress(link));
    LeBond bond =
        new LeBond(
            secure ? Optional.of(key) : traded.peers(),
            secure ? Optional.of(key) : traded.ours(),
            agreed.keySize(),
            authenticated,
            secure,
            identityKey(identity.address(), traded));
    if (!agreed.bothHave(PairingFeatures.BONDING)
        || (bond.asCentral().isEmpty() && bond.asPeripheral().isEmpty())) {
      return Optional.empty();
    }
    checkRecognisable(link, identity.address(), traded);
    // A link key does not record a size, so a shortened key would pass for a full one.
    boolean derives =
        secure
            && agreed.derives(PairingFeatures.LINK_KEY)
            && agreed.keySize() == Toolbox.KEY_SIZE
            && !identity.random()
            && mayDeriveLinkKey(identity.address(), authenticated);
    boolean ct2 = agreed.bothHave(PairingFeatures.CT2);
    Optional<LinkKey> derived =
        derives
            ? Optional.of(LinkKey.derived(Toolbox.linkKeyFrom(key.value(), ct2), authenticated))
            : Optional.empty();
    Entry entry = new Entry(identity, bond, derived);
    checkReplacement(link, entry);
    return Optional.of(entry);
  }

  /**
   * The IRK that came, or the stored one if the peer did not speak of its identity this time. One
   * that another bond has is left out, or this device would take over the other's private
   * addresses.
   */
  Optional<byte[]> identityKey(Address device, KeyDistribution.Keys traded) {
    return traded.identity().isPresent()
        ? traded.identityKey().filter(key -> otherHolder(key, device).isEmpty())
        : of(device).flatMap(LeBond::identityKey);
  }

  /** Some mice pair from one lasting address and name another, under which they never come back. */
  private static boolean contradicts(LeAddress onAir, KeyDistribution.Keys traded) {
    return (onAir.kind() == AddressType.PUBLIC || onAir.kind() == AddressType.STATIC)
        && !traded.identity().orElse(onAir).equals(onAir);
  }

  /** Many sensors share their maker's IRK, which does no harm unless they hide behind it. */
  private void checkRecognisable(Link link, Address device, KeyDistribution.Keys traded) {
    Optional<Address> holder = traded.identityKey().flatMap(key -> otherHolder(key, device));
    if (holder.isPresent() && link.addresses().peer().kind() == AddressType.RESOLVABLE) {
      throw FailureReason.KEY_REJECTED.because(
          "the device has the identity key of %s, so the two cannot be told apart; unpair that first"
              .formatted(holder.get()));
    }
  }

  private Optional<Address> otherHolder(byte[] identityKey, Address device) {
    for (RemoteDevice other : controller.devices().all()) {
      byte[] key = other.leBond().flatMap(LeBond::identityKey).orElse(null);
      if (MessageDigest.isEqual(key, identityKey) && !other.address().equals(device)) {
        return Optional.of(other.address());
      }
    }
    return Optional.empty();
  }

  private void checkReplacement(Link link, Entry entry) {
    Address claimed = entry.identity().address();
    boolean stronger = hasStronger(claimed, securityOf(entry.bond()));
    if (claimed.equals(link.address())) {
      FailureReason.KEY_REJECTED.unless(!stronger, WEAKER);
      return;
    }
    // Nothing proves an identity address, and leave to pair was given to another.
    Optional<LinkKey> linkKey = linkKeyOf(claimed);
    boolean replaces =
        of(claimed).isPresent() || (linkKey.isPresent() && entry.derived().isPresent());
    if (stronger
        || (!entry.bond().authenticated() && linkKey.filter(LinkKey::isAuthenticated).isPresent())
        || (replaces && !controller.policy().allows(claimed, Bearer.LE))) {
      throw FailureReason.KEY_REJECTED.because(
          "the device says that it is %s, which has a bond already; unpair that first"
              .formatted(claimed));
    }
  }

  /** Moves the link to the entry's identity. Completes when the keys are on disk. */
  CompletableFuture<Void> store(Link link, Entry entry) {
    RemoteDevice device = links.identify(link, entry.identity());
    device.setPairing(true);
    CompletableFuture<Void> written = device.bond(entry.bond());
    return controller
        .stack()
        .adopt(CompletableFuture.allOf(written, entry.derived().map(device::bond).orElse(written)));
  }

  private LeAddress knownAddress(Link link) {
    LeAddress onAir = link.addresses().peer();
    return onAir.address().equals(link.address())
        ? onAir
        : controller.device(link.address()).leAddress();
  }
}

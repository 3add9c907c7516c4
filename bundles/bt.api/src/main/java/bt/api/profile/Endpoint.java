package bt.api.profile;

import bt.api.Bearer;
import bt.api.SecurityLevel;
import java.util.Locale;
import java.util.stream.IntStream;

/**
 * Where a channel is opened, and on what terms: a protocol, a place in it, the largest packet that
 * we take, and the least security. It is a value. What is out of range throws {@link
 * IllegalArgumentException}.
 */
public final class Endpoint {
  /** Classic L2CAP, whose places are PSMs. */
  public static final String L2CAP = "l2cap";

  /** LE credit based channels, whose places are LE PSMs. */
  public static final String LE = "l2cap-le";

  /** The fixed channels of LE, whose places are their ids. */
  public static final String FIXED = "l2cap-fixed";

  /** Served by the bundle {@code bt.protocol.rfcomm}. Its places are server channels. */
  public static final String RFCOMM = "rfcomm";

  private static final int DEFAULT_MTU = 672;
  private static final int LARGEST_MTU = 0xFFFF;
  private static final int LAST_RFCOMM_CHANNEL = 30;

  private record Terms(int mtu, SecurityLevel security, boolean reliable) {}

  private record Places(String protocol, Bearer bearer, int first, int last) {}

  private final Places places;
  private final Terms terms;

  private Endpoint(Places places, Terms terms) {
    this.places = places;
    this.terms = terms;
  }

  /** A Classic L2CAP channel in basic mode. Its MTU is from 48. */
  public static Endpoint l2cap(int psm) {
    check(
        psm >= 0 && psm <= 0xFFFF && (psm & 0x0101) == 0x0001,
        "0x%04X is no PSM: its low byte must be odd and its high byte even",
        psm);
    return withDefaults(L2CAP, Bearer.CLASSIC, psm, psm);
  }

  /**
   * An LE credit based channel. The peer gets credit only as the handler takes its packets. Its MTU
   * is from 23.
   *
   * @param psm from 0x01 to 0xFF; those from 0x80 are free for any use
   */
  public static Endpoint le(int psm) {
    check(psm >= 1 && psm <= 0xFF, "an LE PSM lies between 1 and 255, not %d", psm);
    return withDefaults(LE, Bearer.LE, psm, psm);
  }

  /**
   * A fixed channel, such as ATT's, which a listener gets on every present and future LE link,
   * whatever its security. Closing such a channel drops its link. Nobody connects to one.
   */
  public static Endpoint fixed(int id) {
    check(id >= 0x04 && id <= 0x3F, "the fixed channels of LE are 0x04 to 0x3F, not 0x%02X", id);
    return withDefaults(FIXED, Bearer.LE, id, id).mtu(LARGEST_MTU).security(SecurityLevel.OPEN);
  }

  /** For a listener: the lowest free RFCOMM channel. Packets are pieces of a stream of bytes. */
  public static Endpoint rfcomm() {
    return of(RFCOMM, Bearer.CLASSIC, 1, LAST_RFCOMM_CHANNEL);
  }

  /** One RFCOMM channel, from 1 to 30. */
  public static Endpoint rfcomm(int channel) {
    check(channel >= 1 && channel <= LAST_RFCOMM_CHANNEL, "channels are 1 to 30, not %d", channel);
    return rfcomm().at(channel);
  }

  /**
   * A place of any protocol that has a {@link bt.api.protocol.ChannelProvider}, encrypted and with
   * an MTU of 672. A listener gets the lowest free place from the first to the last.
   */
  public static Endpoint of(String protocol, Bearer bearer, int first, int last) {
    check(first <= last, "the last place is before the first, %d", first);
    check(!protocol.startsWith(L2CAP), "%s is the core's, and has a method of its own", protocol);
    return withDefaults(protocol, bearer, first, last);
  }

  private static Endpoint withDefaults(String protocol, Bearer bearer, int first, int last) {
    return new Endpoint(
        new Places(protocol, bearer, first, last),
        new Terms(DEFAULT_MTU, SecurityLevel.ENCRYPTED, false));
  }

  /** A copy that has this one of its places. */
  public Endpoint at(int place) {
    check(place >= places.first && place <= places.last, "the endpoint has no place %d", place);
    return new Endpoint(new Places(protocol(), bearer(), place, place), terms);
  }

  /** A copy that takes packets of up to this size, which is at most 65,535. */
  public Endpoint mtu(int mtu) {
    int least = protocol().equals(L2CAP) ? 48 : 23;
    check(mtu >= least && mtu <= LARGEST_MTU, "an MTU lies between %d and 65,535", least);
    return new Endpoint(places, new Terms(mtu, security(), isReliable()));
  }

  public int mtu() {
    return terms.mtu;
  }

  /**
   * A copy that needs this much security. We raise a link to it before we connect, and refuse a
   * peer whose link stays below it. A Classic channel is always encrypted.
   */
  public Endpoint security(SecurityLevel level) {
    boolean raised = bearer() == Bearer.CLASSIC && level == SecurityLevel.OPEN;
    return new Endpoint(
        places, new Terms(mtu(), raised ? SecurityLevel.ENCRYPTED : level, isReliable()));
  }

  public SecurityLevel security() {
    return terms.security;
  }

  /**
   * A copy in L2CAP's enhanced retransmission mode: packets arrive whole and in order, or the
   * channel closes, and the peer is slowed while the handler is behind. Connecting fails as {@code
   * UNSUPPORTED} if the device lacks the mode, and as {@code REFUSED} if it wants another here.
   */
  public Endpoint reliable() {
    check(protocol().equals(L2CAP), "%s has no retransmission mode", this);
    return new Endpoint(places, new Terms(mtu(), security(), true));
  }

  public boolean isReliable() {
    return terms.reliable;
  }

  public String protocol() {
    return places.protocol;
  }

  public Bearer bearer() {
    return places.bearer;
  }

  /** Its one place. Throws if it leaves a choice. */
  public int place() {
    check(places.first == places.last, "name one place of %s", protocol());
    return places.first;
  }

  /** Those from which a listener's is chosen. */
  public IntStream places() {
    return IntStream.rangeClosed(places.first, places.last);
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof Endpoint that && places.equals(that.places) && terms.equals(that.terms);
  }

  @Override
  public int hashCode() {
    return places.hashCode() ^ terms.hashCode();
  }

  /** The protocol and the place, for people, such as {@code PSM 0x0019}. */
  @Override
  public String toString() {
    String name = protocol().toUpperCase(Locale.ROOT);
    return switch (protocol()) {
      case L2CAP -> "PSM 0x%04X".formatted(places.first);
      case LE -> "LE PSM 0x%02X".formatted(places.first);
      case FIXED -> "fixed channel 0x%04X".formatted(places.first);
      default ->
          places.first == places.last
              ? name + " channel " + places.first
              : "every " + name + " channel";
    };
  }

  private static void check(boolean holds, String otherwise, Object value) {
    if (!holds) {
      throw new IllegalArgumentException(String.format(otherwise, value));
    }
  }
}

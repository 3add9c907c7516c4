package bt.profile.gatt.server;

import bt.api.Address;
import bt.api.Bearer;
import bt.api.LinkSecurity;
import bt.api.SecurityLevel;
import bt.api.gatt.Access;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.io.MalformedPacketException;
import bt.api.profile.ProfileContext;
import bt.api.state.Kept;
import bt.profile.gatt.att.AttBearer;
import bt.profile.gatt.att.AttError;
import bt.profile.gatt.att.Range;
import bt.profile.gatt.att.Types;
import bt.profile.gatt.common.Stored;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * What the server knows of one client: what it may do, what it has set, and whether it is
 * change-aware (Core 5.4, Vol 3, Part G, 2.5.2.1). A bonded client's is stored.
 */
final class ClientState {
  private static final int VERSION = 1;
  private static final int HASH_SIZE = 16;
  private static final int ROBUST_CACHING = 0x01;
  private static final int DEFINED_FEATURES = 0x07;

  /** The most that are stored. Those of services long gone make way first. */
  private static final int STORED_LIMIT = 4096;

  private final ProfileContext context;
  private final AttBearer bearer;
  private final Supplier<byte[]> hash;
  private final String storageKey;

  /** Client configurations, the last written last. */
  private @Kept Map<CharacteristicKey, Integer> configurations = new LinkedHashMap<>();

  private @Kept int features;

  /** What has changed without the client's knowledge. Null while it is change-aware. */
  private @Kept @Nullable Range unseen;

  /** Whether it has been told so in a response, and is change-aware from its next request. */
  private @Kept boolean warned;

  /** Whether all that it has missed is in the indication that awaits its confirmation. */
  private @Kept boolean indicated;

  private @Kept boolean loaded;

  ClientState(ProfileContext context, AttBearer bearer, Supplier<byte[]> hash) {
    this.context = context;
    this.bearer = bearer;
    this.hash = hash;
    storageKey = bearer.channel().bearer() == Bearer.LE ? "client.le" : "client.classic";
  }

  Address address() {
    return bearer.peer();
  }

  /** What the link lacks for this access (Core 5.4, Vol 3, Part C, 10.3.1). */
  Optional<AttError> lack(Access access) {
    LinkSecurity link = bearer.channel().security();
    if (!link.level().meets(access.level())) {
      return Optional.of(
          link.level() == SecurityLevel.OPEN && bearer.hasBond()
              ? AttError.INSUFFICIENT_ENCRYPTION
              : AttError.INSUFFICIENT_AUTHENTICATION);
    }
    return access.level() != SecurityLevel.OPEN && link.keySize() < access.minKeySize()
        ? Optional.of(AttError.ENCRYPTION_KEY_SIZE_TOO_SHORT)
        : Optional.empty();
  }

  int configuration(CharacteristicKey key) {
    return configurations.getOrDefault(key, 0);
  }

  void configure(CharacteristicKey key, int allowed, byte[] value) {
    // A write may leave off the end of a value of fixed length (3.4.5.1), which is reserved here.
    if (value.length == 0 || value.length > 2) {
      throw AttError.INVALID_ATTRIBUTE_VALUE_LENGTH.exception();
    }
    int bits = value[0] & (Types.NOTIFY | Types.INDICATE);
    if (bits != 0 && (bits & allowed) == 0) {
      throw AttError.CLIENT_CONFIGURATION_IMPROPERLY_CONFIGURED.exception();
    }
    configurations.remove(key);
    configurations.put(key, bits & allowed);
    save();
  }

  byte[] readFeatures() {
    return new byte[] {(byte) features};
  }

  void writeFeatures(byte[] value) {
    if (value.length == 0) {
      throw AttError.INVALID_ATTRIBUTE_VALUE_LENGTH.exception();
    }
    if ((features & ~value[0]) != 0) {
      throw AttError.VALUE_NOT_ALLOWED.exception();
    }
    features = value[0] & DEFINED_FEATURES;
    save();
  }

  byte[] readHash() {
    warned = unseen != null;
    return hash.get();
  }

  boolean isChangeAware() {
    return unseen == null;
  }

  /** Whether its handles must not be trusted. */
  boolean isOutOfSync() {
    return unseen != null && (features & ROBUST_CACHING) != 0;
  }

  /** Throws a {@link Refusal} at a client with robust caching that has missed a change. */
  void requireSync(int handle) {
    if (isOutOfSync()) {
      warned = true;
      throw new Refusal(AttError.DATABASE_OUT_OF_SYNC, handle);
    }
  }

  void missed(Range change) {
    setUnseen(unseen == null ? change : unseen.span(change));
  }

  /** What Service Changed has to tell it, if anything. The caller must indicate that. */
  Optional<Range> changeToIndicate() {
    indicated = unseen != null && configuration(CharacteristicKey.SERVICE_CHANGED) != 0;
    return Optional.ofNullable(indicated ? unseen : null);
  }

  void confirmed() {
    if (indicated) {
      setUnseen(null);
    }
  }

  void requested() {
    if (warned) {
      setUnseen(null);
    }
  }

  /** What was stored applies once the link's key has proved the bond. */
  void securityChanged() {
    if (!loaded && bearer.isTrusted()) {
      context.storage(address()).get(storageKey).ifPresent(this::load);
      loaded = true;
    }
    save();
  }

  private void setUnseen(@Nullable Range range) {
    unseen = range;
    warned = false;
    indicated = false;
    save();
  }

  private void save() {
    if (!loaded || !bearer.isTrusted()) {
      return;
    }
    ByteWriter out = ByteWriter.littleEndian().u8(VERSION).u8(features);
    out.bytes(unseen == null ? hash.get() : new byte[HASH_SIZE]);
    List<CharacteristicKey> keys =
        configurations.keySet().stream().filter(key -> configuration(key) != 0).toList();
    for (CharacteristicKey key :
        keys.subList(Math.max(0, keys.size() - STORED_LIMIT), keys.size())) {
      out.u64(key.service()).u16(key.index()).u8(configuration(key));
    }
    context.storage(address()).put(storageKey, out.toArray());
  }

  /** What the client has written on this link stands. */
  private void load(byte[] stored) {
    Map<CharacteristicKey, Integer> merged = new LinkedHashMap<>();
    try {
      ByteReader in = Stored.reader(stored, VERSION);
      int storedFeatures = in.u8();
      byte[] knownHash = in.bytes(HASH_SIZE);
      while (in.hasRemaining()) {
        merged.put(new CharacteristicKey(in.u64(), in.u16()), in.u8());
      }
      features |= storedFeatures;
      if (!Arrays.equals(knownHash, hash.get())) {
        missed(Range.ALL);
      }
    } catch (MalformedPacketException e) {
      // Service Changed makes a client discover and subscribe again.
      merged = new LinkedHashMap<>(Map.of(CharacteristicKey.SERVICE_CHANGED, Types.INDICATE));
      missed(Range.ALL);
    }
    merged.putAll(configurations);
    configurations = merged;
  }
}

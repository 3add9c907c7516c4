package bt.core.device;

import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.core.store.Document;
import java.util.HexFormat;
import java.util.Map;
import java.util.Optional;

/**
 * The keys that an LE pairing left. Key bytes are in the order of HCI and SMP, least significant
 * first.
 *
 * @param asCentral the key with which we encrypt when we are central
 * @param asPeripheral the key that the peer asks for when it is; the same, after Secure Connections
 * @param identityKey the peer's IRK
 */
public record LeBond(
    Optional<LongTermKey> asCentral,
    Optional<LongTermKey> asPeripheral,
    int keySize,
    boolean authenticated,
    boolean secureConnections,
    Optional<byte[]> identityKey) {
  private static final String CENTRAL = "le.key.central";
  private static final String PERIPHERAL = "le.key.peripheral";
  private static final String KEY_SIZE = "le.key-size";
  private static final String AUTHENTICATED = "le.authenticated";
  private static final String SECURE_CONNECTIONS = "le.secure-connections";
  private static final String IDENTITY_KEY = "le.identity-key";

  /** An LTK with its EDIV and Rand, which are 0 after Secure Connections. */
  public record LongTermKey(byte[] value, int diversifier, long random) {
    private static final int STORED_SIZE = 26;

    private static LongTermKey decode(byte[] stored) {
      ByteReader in = ByteReader.littleEndian(stored);
      return new LongTermKey(in.bytes(16), in.u16(), in.u64());
    }

    private byte[] encode() {
      return ByteWriter.littleEndian().bytes(value).u16(diversifier).u64(random).toArray();
    }

    @Override
    public String toString() {
      return "long-term key";
    }
  }

  static boolean isOnDisk(Document document) {
    return isIn(document) && document.isOnDisk(KEY_SIZE);
  }

  static boolean isIn(Document document) {
    return document.get(KEY_SIZE).isPresent();
  }

  /** Throws {@link IllegalArgumentException} if the document is damaged. */
  static Optional<LeBond> read(Document document) {
    return document
        .get(KEY_SIZE)
        .map(
            size ->
                new LeBond(
                    bytes(document, CENTRAL, LongTermKey.STORED_SIZE).map(LongTermKey::decode),
                    bytes(document, PERIPHERAL, LongTermKey.STORED_SIZE).map(LongTermKey::decode),
                    keySize(size),
                    isTrue(document, AUTHENTICATED),
                    isTrue(document, SECURE_CONNECTIONS),
                    bytes(document, IDENTITY_KEY, 16)));
  }

  /** Every stored value, with an absent key as empty text, so that no older bond's key is left. */
  Map<String, String> toValues() {
    return Map.of(
        CENTRAL, hex(asCentral.map(LongTermKey::encode)),
        PERIPHERAL, hex(asPeripheral.map(LongTermKey::encode)),
        KEY_SIZE, Integer.toString(keySize),
        AUTHENTICATED, Boolean.toString(authenticated),
        SECURE_CONNECTIONS, Boolean.toString(secureConnections),
        IDENTITY_KEY, hex(identityKey));
  }

  private static int keySize(String text) {
    int size = Integer.parseInt(text);
    if (size < 7 || size > 16) {
      throw new IllegalArgumentException(KEY_SIZE + " is not 7 to 16");
    }
    return size;
  }

  private static boolean isTrue(Document document, String key) {
    return Boolean.parseBoolean(document.get(key).orElse(""));
  }

  private static Optional<byte[]> bytes(Document document, String key, int size) {
    Optional<byte[]> value = document.getBytes(key).filter(bytes -> bytes.length > 0);
    if (value.isPresent() && value.get().length != size) {
      throw new IllegalArgumentException(key + " does not have " + size + " bytes");
    }
    return value;
  }

  private static String hex(Optional<byte[]> value) {
    return value.map(HexFormat.of()::formatHex).orElse("");
  }
}

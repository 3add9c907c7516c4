package bt.profile.gatt.att;

import bt.api.Uuids;
import bt.api.gatt.Property;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.io.MalformedPacketException;
import java.util.EnumSet;
import java.util.OptionalInt;
import java.util.Set;
import java.util.UUID;

/** The UUIDs and bits that GATT itself defines (Core 5.4, Vol 3, Part G, 3 and 7). */
public final class Types {
  public static final UUID GAP_SERVICE = Uuids.of(0x1800);
  public static final UUID GATT_SERVICE = Uuids.of(0x1801);
  public static final UUID PRIMARY_SERVICE = Uuids.of(0x2800);
  public static final UUID SECONDARY_SERVICE = Uuids.of(0x2801);
  public static final UUID INCLUDE = Uuids.of(0x2802);
  public static final UUID CHARACTERISTIC = Uuids.of(0x2803);
  public static final UUID EXTENDED_PROPERTIES = Uuids.of(0x2900);
  public static final UUID USER_DESCRIPTION = Uuids.of(0x2901);
  public static final UUID CLIENT_CONFIGURATION = Uuids.of(0x2902);
  public static final UUID DEVICE_NAME = Uuids.of(0x2A00);
  public static final UUID APPEARANCE = Uuids.of(0x2A01);
  public static final UUID SERVICE_CHANGED = Uuids.of(0x2A05);
  public static final UUID CLIENT_FEATURES = Uuids.of(0x2B29);
  public static final UUID DATABASE_HASH = Uuids.of(0x2B2A);

  /** In a client configuration. */
  public static final int NOTIFY = 0x01;

  /** In a client configuration. */
  public static final int INDICATE = 0x02;

  private Types() {}

  /** Four digits if the UUID has a short form. */
  public static String show(UUID uuid) {
    OptionalInt number = Uuids.shortForm(uuid);
    return number.isPresent() ? "%04x".formatted(number.getAsInt()) : uuid.toString();
  }

  /** Reads the UUID that ends a PDU or a declaration. ATT has none of 32 bits. */
  public static UUID readLast(ByteReader in) {
    if (in.remaining() != 2 && in.remaining() != 16) {
      throw new MalformedPacketException("a UUID of " + in.remaining() + " bytes");
    }
    return in.uuid(in.remaining());
  }

  public static Set<Property> properties(int bits) {
    Set<Property> properties = EnumSet.allOf(Property.class);
    properties.removeIf(property -> (property.bit() & bits) == 0);
    return properties;
  }

  /** The value of a client configuration. */
  public static byte[] configuration(int bits) {
    return ByteWriter.littleEndian().u16(bits).toArray();
  }

  public static byte[] bytes(UUID uuid) {
    return ByteWriter.littleEndian().uuid(uuid).toArray();
  }
}

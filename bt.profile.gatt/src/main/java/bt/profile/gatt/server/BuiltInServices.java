package bt.profile.gatt.server;

import static bt.api.sdp.DataElement.sequence;
import static bt.api.sdp.DataElement.u16;
import static bt.api.sdp.DataElement.uuid;
import static bt.profile.gatt.server.LocalAttribute.characteristic;
import static bt.profile.gatt.server.LocalAttribute.configuration;
import static bt.profile.gatt.server.LocalAttribute.open;
import static bt.profile.gatt.server.LocalAttribute.value;

import bt.api.adapter.Adapter;
import bt.api.gatt.Access;
import bt.api.gatt.Property;
import bt.api.io.ByteWriter;
import bt.api.io.Text;
import bt.api.sdp.ServiceRecord;
import bt.profile.gatt.att.AttBearer;
import bt.profile.gatt.att.Range;
import bt.profile.gatt.att.Types;
import java.util.List;
import java.util.UUID;
import org.osgi.service.metatype.annotations.AttributeDefinition;
import org.osgi.service.metatype.annotations.ObjectClassDefinition;

/** The GAP and GATT services, whose handles never change. */
final class BuiltInServices {
  private static final Range GAP = new Range(0x0001, 0x0005);
  private static final Range GATT = new Range(0x0006, 0x000D);
  static final int SERVICE_CHANGED = 0x0008;

  private static final int ATT_PROTOCOL = 0x0007;
  private static final int NAME_LIMIT = 248;

  /** Declares the settings to the command line. */
  @ObjectClassDefinition(id = "bt.settings.gatt", pid = "bt.settings.gatt", name = "GATT")
  @interface Declaration {
    @AttributeDefinition(
        description = "The GAP appearance, in decimal, such as 832 for a heart rate sensor",
        min = "0",
        max = "65535")
    int gatt_appearance() default 0;
  }

  private BuiltInServices() {}

  static List<ServiceRecord> records() {
    return List.of(
        sdpRecord("Generic Access", Types.GAP_SERVICE, GAP),
        sdpRecord("Generic Attribute", Types.GATT_SERVICE, GATT));
  }

  static List<LocalAttribute> attributes(Adapter adapter) {
    int read = Property.READ.bit();
    return List.of(
        service(Types.GAP_SERVICE, GAP),
        characteristic(0x0002, 2, read, Types.DEVICE_NAME),
        value(0x0003, Types.DEVICE_NAME, open(client -> name(adapter)), null),
        characteristic(0x0004, 2, read, Types.APPEARANCE),
        value(0x0005, Types.APPEARANCE, open(client -> appearance(adapter)), null),
        service(Types.GATT_SERVICE, GATT),
        characteristic(0x0007, 3, Property.INDICATE.bit(), Types.SERVICE_CHANGED),
        value(SERVICE_CHANGED, Types.SERVICE_CHANGED, null, null),
        configuration(
            0x0009, CharacteristicKey.SERVICE_CHANGED, Access.OPEN, BuiltInServices::follow),
        characteristic(0x000A, 2, read | Property.WRITE.bit(), Types.CLIENT_FEATURES),
        value(
            0x000B,
            Types.CLIENT_FEATURES,
            open(ClientState::readFeatures),
            LocalAttribute.atOnce(Access.OPEN, ClientState::writeFeatures)),
        characteristic(0x000C, 2, read, Types.DATABASE_HASH),
        value(0x000D, Types.DATABASE_HASH, open(ClientState::readHash), null));
  }

  private static void follow(ClientState client, byte[] configuration) {
    client.configure(CharacteristicKey.SERVICE_CHANGED, Types.INDICATE, configuration);
  }

  private static byte[] name(Adapter adapter) {
    return Text.toUtf8(adapter.status().name(), NAME_LIMIT);
  }

  private static byte[] appearance(Adapter adapter) {
    return ByteWriter.littleEndian().u16(adapter.settings().getInt("gatt.appearance", 0)).toArray();
  }

  private static LocalAttribute service(UUID uuid, Range range) {
    return LocalAttribute.declaration(
        range.first(), Types.PRIMARY_SERVICE, range.last(), Types.bytes(uuid));
  }

  /** Core 5.4, Vol 3, Part G, 9. */
  private static ServiceRecord sdpRecord(String name, UUID service, Range range) {
    return ServiceRecord.of(name, service)
        .withL2cap(
            AttBearer.CLASSIC.place(),
            sequence(uuid(ATT_PROTOCOL), u16(range.first()), u16(range.last())));
  }
}

package bt.profile.spp;

import static bt.api.sdp.DataElement.sequence;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.Uuids;
import bt.api.profile.Endpoint;
import bt.api.sdp.DataElement;
import bt.api.sdp.ServiceRecord;
import bt.api.serial.SerialPorts;
import java.util.Comparator;
import java.util.List;
import java.util.OptionalInt;
import java.util.UUID;

/** SDP records of services over RFCOMM (SPP 1.2, 6.1). */
final class Records {
  private static final UUID RFCOMM = Uuids.of(0x0003);
  private static final int VERSION = 0x0102;

  private Records() {}

  /** Only a plain serial port names the profile, or a search for one would find the others too. */
  static ServiceRecord of(UUID service, String name, int channel) {
    ServiceRecord record =
        ServiceRecord.of(name, service)
            .with(
                ServiceRecord.PROTOCOLS,
                sequence(
                    sequence(DataElement.uuid(0x0100)),
                    sequence(new DataElement.Uuid(RFCOMM), DataElement.u8(channel))));
    return service.equals(SerialPorts.SERIAL_PORT) ? record.withProfile(service, VERSION) : record;
  }

  /** A search also finds records that only mention the UUID, so those of that class come first. */
  static int channelOf(Address device, UUID service, List<ServiceRecord> records) {
    return records.stream()
        .sorted(Comparator.comparing(record -> !record.serviceClasses().contains(service)))
        .flatMapToInt(record -> record.protocolParameter(RFCOMM).stream())
        .filter(number -> number >= 1 && number <= SerialPorts.LAST_CHANNEL)
        .findFirst()
        .orElseThrow(
            () ->
                new BluetoothException(
                    Reason.UNSUPPORTED, device + " offers no service " + service + " over RFCOMM"));
  }

  /** Where a channel is or, without a number, the lowest free one. */
  static Endpoint endpoint(OptionalInt channel) {
    try {
      return (channel.isEmpty() ? Endpoint.rfcomm() : Endpoint.rfcomm(channel.getAsInt()))
          .mtu(Connection.MTU);
    } catch (IllegalArgumentException e) {
      throw new BluetoothException(Reason.INVALID, String.valueOf(e.getMessage()));
    }
  }
}

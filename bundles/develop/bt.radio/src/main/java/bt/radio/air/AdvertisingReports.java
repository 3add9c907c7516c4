package bt.radio.air;

import static bt.radio.air.AdvertisingParameters.ANONYMOUS;
import static bt.radio.air.AdvertisingParameters.CONNECTABLE;
import static bt.radio.air.AdvertisingParameters.DIRECTED;
import static bt.radio.air.AdvertisingParameters.HIGH_DUTY;
import static bt.radio.air.AdvertisingParameters.LEGACY;
import static bt.radio.air.AdvertisingParameters.SCANNABLE;
import static bt.radio.air.AdvertisingParameters.WITH_TX_POWER;

import bt.api.io.ByteReader;

/** Writes what a scanner has heard as report events (7.7.65.2, 7.7.65.13). */
final class AdvertisingReports {
  private static final int MAX_FRAGMENT = 229;
  private static final int LEGACY_SCAN_RESPONSE = 4;
  private static final int SCAN_RESPONSE = 0x08;
  private static final int MORE_TO_COME = 0x20;
  private static final int NO_SID = 0xFF;
  private static final int NO_POWER = 0x7F;

  private AdvertisingReports() {}

  static LeAddress sender(AdvertisingSet set) {
    return set.parameters.is(ANONYMOUS) ? LeAddress.ANONYMOUS : set.address;
  }

  static void send(LowEnergy scanner, AdvertisingSet set, boolean response) {
    byte[] data = response ? set.scanResponse.bytes : set.data.bytes;
    // The legacy commands keep data that a directed PDU has no room for.
    byte[] sent = response || set.parameters.dataLimit() > 0 ? data : new byte[0];
    if (scanner.isExtended()) {
      sendExtended(scanner, set, response, sent);
    } else {
      int type = response ? LEGACY_SCAN_RESPONSE : legacyType(set.parameters);
      scanner.emit(
          LeEvent.ADVERTISING_REPORT,
          out -> set.address.write(out.u8(1).u8(type)).u8(sent.length).bytes(sent).u8(Air.RSSI));
    }
  }

  private static int legacyType(AdvertisingParameters parameters) {
    // Both kinds of directed advertising are reported as the first.
    int duty = parameters.is(DIRECTED) ? HIGH_DUTY : 0;
    return AdvertisingParameters.LEGACY_TYPES.indexOf(parameters.properties() | duty);
  }

  private static void sendExtended(
      LowEnergy scanner, AdvertisingSet set, boolean response, byte[] data) {
    AdvertisingParameters its = set.parameters;
    int kind = its.properties() & (CONNECTABLE | SCANNABLE | DIRECTED | LEGACY);
    ByteReader rest = ByteReader.littleEndian(data);
    do {
      byte[] fragment = rest.bytes(Math.min(MAX_FRAGMENT, rest.remaining()));
      int type = kind | (response ? SCAN_RESPONSE : 0) | (rest.hasRemaining() ? MORE_TO_COME : 0);
      scanner.emit(
          LeEvent.EXTENDED_ADVERTISING_REPORT,
          out -> {
            sender(set).write(out.u8(1).u16(type)).u8(1).u8(its.secondaryPhy());
            out.u8(its.is(LEGACY) ? NO_SID : its.sid());
            out.u8(its.is(WITH_TX_POWER) ? Air.TX_POWER : NO_POWER).u8(Air.RSSI).u16(0);
            (its.is(DIRECTED) ? its.peer() : LeAddress.ZERO).write(out);
            out.u8(fragment.length).bytes(fragment);
          });
    } while (rest.hasRemaining());
  }
}

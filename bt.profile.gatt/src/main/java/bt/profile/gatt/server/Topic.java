package bt.profile.gatt.server;

import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;

/**
 * Names what a client can subscribe to, in a way that outlives handles and restarts.
 *
 * @param service the key of the service's reservation in the {@link HandleMap}
 * @param index the characteristic's place in the service
 */
record Topic(long service, int index) {
  static Topic read(ByteReader in) {
    return new Topic(in.u64(), in.u16());
  }

  ByteWriter write(ByteWriter out) {
    return out.u64(service).u16(index);
  }
}

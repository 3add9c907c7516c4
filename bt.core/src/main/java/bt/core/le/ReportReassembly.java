package bt.core.le;

import bt.api.io.ByteWriter;
import bt.core.runtime.Recent;
import bt.hci.packet.LeAddress;
import bt.hci.packet.LeEvent.Heard;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Puts extended advertising data together from the reports that carry it. */
final class ReportReassembly {
  private static final int CHAIN_LIMIT = 16;

  /** The most that an extended advertisement holds. */
  private static final int DATA_LIMIT = 1650;

  private record Source(LeAddress address, int setId, boolean scanResponse) {}

  private final Map<Source, ByteWriter> chains = new Recent<>(CHAIN_LIMIT);

  /** The whole data, or null if more is to come. */
  byte @Nullable [] add(Heard packet) {
    Source source = new Source(packet.from(), packet.setId(), packet.scanResponse());
    ByteWriter begun = chains.remove(source);
    if (begun == null && !packet.partial()) {
      return packet.data();
    }
    ByteWriter data = begun != null ? begun : ByteWriter.littleEndian();
    data.bytes(packet.data(), 0, Math.min(packet.data().length, DATA_LIMIT - data.size()));
    if (!packet.partial()) {
      return data.toArray();
    }
    chains.put(source, data);
    return null;
  }

  void clear() {
    chains.clear();
  }
}

package bt.profile.gatt.server;

import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.io.MalformedPacketException;
import bt.profile.gatt.att.Range;
import bt.profile.gatt.att.Types;
import bt.profile.gatt.work.Fields;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What the server knows of one client, as plain data. A bonded client's is stored. */
final class ClientState {
  private static final int VERSION = 1;
  private static final int ROBUST_CACHING = 0x01;

  /** The most that are stored. Those of services long gone make way first. */
  private static final int STORED_LIMIT = 4096;

  /** Client configurations, the last written last. */
  private final Map<Topic, Integer> configurations = new LinkedHashMap<>();

  int features;

  /** What has changed without the client's knowledge. Null while it is change-aware. */
  @Nullable Range unseen;

  /** Whether it has been told so in a response, and is change-aware from its next request. */
  boolean warned;

  /** Whether all that it has missed is in the indication that awaits its confirmation. */
  boolean indicated;

  int configuration(Topic topic) {
    return configurations.getOrDefault(topic, 0);
  }

  void configure(Topic topic, int bits) {
    configurations.remove(topic);
    configurations.put(topic, bits);
  }

  void missed(Range change) {
    unseen = unseen == null ? change : unseen.span(change);
    warned = false;
    indicated = false;
  }

  void caughtUp() {
    unseen = null;
    warned = false;
    indicated = false;
  }

  /** Whether its handles must not be trusted (Core 5.4, Vol 3, Part G, 2.5.2.1). */
  boolean isOutOfSync() {
    return unseen != null && (features & ROBUST_CACHING) != 0;
  }

  void handOver(ByteWriter out) {
    out.u8(features).bytes((unseen == null ? new Range(0, 0) : unseen).toBytes());
    Fields.writeFlag(out, warned);
    Fields.writeFlag(out, indicated);
    Fields.writeList(
        out, configurations.keySet(), (same, topic) -> topic.write(same).u8(configuration(topic)));
  }

  void takeOver(ByteReader in) {
    features = in.u8();
    Range missed = Range.read(in);
    unseen = missed.isValid() ? missed : null;
    warned = Fields.readFlag(in);
    indicated = Fields.readFlag(in);
    Fields.readEach(in, () -> configure(Topic.read(in), in.u8()));
  }

  byte[] toBytes(Supplier<byte[]> hash) {
    ByteWriter out = ByteWriter.littleEndian().u8(VERSION).u8(features);
    out.bytes(unseen == null ? hash.get() : new byte[DatabaseHash.SIZE]);
    List<Topic> topics =
        configurations.keySet().stream().filter(topic -> configuration(topic) != 0).toList();
    for (Topic topic : topics.subList(Math.max(0, topics.size() - STORED_LIMIT), topics.size())) {
      topic.write(out).u8(configuration(topic));
    }
    return out.toArray();
  }

  /** Adds what was stored. What the client has written on this link stands. */
  void restore(byte[] stored, byte[] hash) {
    Map<Topic, Integer> merged = new LinkedHashMap<>();
    try {
      ByteReader in = ByteReader.littleEndian(stored);
      if (in.u8() != VERSION) {
        throw new MalformedPacketException("an unknown version");
      }
      int storedFeatures = in.u8();
      byte[] knownHash = in.bytes(DatabaseHash.SIZE);
      while (in.hasRemaining()) {
        merged.put(Topic.read(in), in.u8());
      }
      features |= storedFeatures;
      if (!Arrays.equals(knownHash, hash)) {
        missed(Range.ALL);
      }
    } catch (MalformedPacketException e) {
      // Service Changed makes a client discover and subscribe again.
      merged = new LinkedHashMap<>(Map.of(BuiltInServices.CHANGES, Types.INDICATE));
      missed(Range.ALL);
    }
    merged.putAll(configurations);
    configurations.clear();
    configurations.putAll(merged);
  }
}

package bt.profile.gatt.work;

import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Supplier;

/** The compound fields of stored formats and of the handover. */
public final class Fields {
  private Fields() {}

  public static void writeFlag(ByteWriter out, boolean flag) {
    out.u8(flag ? 1 : 0);
  }

  public static boolean readFlag(ByteReader in) {
    return in.u8() != 0;
  }

  public static void writeBytes(ByteWriter out, byte[] bytes) {
    out.u24(bytes.length).bytes(bytes);
  }

  public static byte[] readBytes(ByteReader in) {
    return in.bytes(in.u24());
  }

  public static <T> void writeList(
      ByteWriter out, Collection<T> items, BiConsumer<ByteWriter, T> write) {
    out.u16(items.size());
    items.forEach(item -> write.accept(out, item));
  }

  public static <T> List<T> readList(ByteReader in, Supplier<T> read) {
    List<T> items = new ArrayList<>();
    readEach(in, () -> items.add(read.get()));
    return items;
  }

  public static void readEach(ByteReader in, Runnable read) {
    for (int left = in.u16(); left > 0; left--) {
      read.run();
    }
  }

  /** Tells an application's object from others, for as long as the JVM runs. */
  public static long identity(Object service) {
    return Integer.toUnsignedLong(System.identityHashCode(service));
  }
}

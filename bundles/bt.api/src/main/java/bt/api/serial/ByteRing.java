package bt.api.serial;

/** A queue of bytes with a fixed capacity. Its user does the locking. */
final class ByteRing {
  private final byte[] bytes;
  private int start;
  private int size;

  ByteRing(int capacity) {
    bytes = new byte[capacity];
  }

  int size() {
    return size;
  }

  int room() {
    return bytes.length - size;
  }

  /** Adds as many as fit, and says how many. */
  int put(byte[] from, int offset, int length) {
    int count = Math.min(length, room());
    int end = (start + size) % bytes.length;
    int first = Math.min(count, bytes.length - end);
    System.arraycopy(from, offset, bytes, end, first);
    System.arraycopy(from, offset + first, bytes, 0, count - first);
    size += count;
    return count;
  }

  /** Takes at most that many, and says how many. */
  int take(byte[] into, int offset, int length) {
    int count = Math.min(length, size);
    int first = Math.min(count, bytes.length - start);
    System.arraycopy(bytes, start, into, offset, first);
    System.arraycopy(bytes, 0, into, offset + first, count - first);
    start = (start + count) % bytes.length;
    size -= count;
    return count;
  }

  void clear() {
    size = 0;
  }
}

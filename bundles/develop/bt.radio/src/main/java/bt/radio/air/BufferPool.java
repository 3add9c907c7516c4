package bt.radio.air;

/** A controller's buffers for data from its host (4.1.1). */
final class BufferPool {
  final int packetSize;
  final int count;
  private int used;

  BufferPool(int packetSize, int count) {
    this.packetSize = packetSize;
    this.count = count;
  }

  boolean tryTake(int size) {
    if (size > packetSize || used == count) {
      return false;
    }
    used++;
    return true;
  }

  void release(int buffers) {
    used -= buffers;
  }
}

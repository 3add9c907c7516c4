package bt.hci.transport;

import java.util.HexFormat;

/**
 * One whole HCI packet (Core 5.4, Vol 4, Part E, 5.4).
 *
 * @param bytes its header and payload, without H4's indicator; never changed once it is made
 */
public record HciPacket(Type type, byte[] bytes) {
  /** The kinds of packet. */
  public enum Type {
    COMMAND(1, 3),
    ACL(2, 4),
    SYNCHRONOUS(3, 3),
    EVENT(4, 2),
    ISO(5, 4);

    private final int indicator;
    private final int headerSize;

    Type(int indicator, int headerSize) {
      this.indicator = indicator;
      this.headerSize = headerSize;
    }

    /** The byte that goes before the packet in H4 (Core 5.4, Vol 4, Part A, 2). */
    public int indicator() {
      return indicator;
    }

    /** The size of the header, which ends with the payload's length. */
    public int headerSize() {
      return headerSize;
    }
  }

  @Override
  public String toString() {
    return type + " " + HexFormat.of().formatHex(bytes);
  }
}

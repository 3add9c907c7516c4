package bt.transport.linux;

import com.sun.jna.LastErrorException;
import com.sun.jna.Native;
import com.sun.jna.NativeLong;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.ByteChannel;

/** Takes an adapter from the kernel. JNA is first loaded here. */
final class UserChannel {
  private static final int AF_BLUETOOTH = 31;
  private static final int SOCK_RAW = 3;
  private static final int CLOSE_ON_EXEC = 0x80000;
  private static final int BTPROTO_HCI = 1;
  private static final int HCI_CHANNEL_RAW = 0;
  private static final int HCI_CHANNEL_USER = 1;
  private static final int ADDRESS_SIZE = 6;
  private static final long HCIGETAUTHINFO = 0x800448D7L;
  private static final int SOL_SOCKET = 1;
  private static final int SO_RCVBUFFORCE = 33;

  /** The kernel silently drops what does not fit, and HCI cannot survive a lost event. */
  private static final int RECEIVE_BUFFER = 2 << 20;

  private UserChannel() {}

  static ByteChannel open(int index) throws Refusal {
    return open(Native.load(Libc.class), index);
  }

  static ByteChannel open(Libc libc, int index) throws Refusal {
    try {
      int socket = bound(libc, index, HCI_CHANNEL_USER);
      try {
        libc.setsockopt(
            socket, SOL_SOCKET, SO_RCVBUFFORCE, new int[] {RECEIVE_BUFFER}, Integer.BYTES);
        return new PacketSocket(libc, socket, libc.eventfd(0, CLOSE_ON_EXEC));
      } catch (LastErrorException e) {
        libc.close(socket);
        throw e;
      }
    } catch (LastErrorException e) {
      // An adapter on a user channel is up too, which is what the kernel tests first.
      boolean taken = e.getErrorCode() == Errno.EBUSY && isTaken(libc, index);
      throw new Refusal(taken ? Errno.EUSERS : e.getErrorCode(), e.getMessage());
    }
  }

  /** While a program has the user channel, a raw socket's queries fail as busy, unread. */
  private static boolean isTaken(Libc libc, int index) {
    try {
      int raw = bound(libc, index, HCI_CHANNEL_RAW);
      try {
        libc.ioctl(raw, new NativeLong(HCIGETAUTHINFO, true), new NativeLong(0));
        return false;
      } finally {
        libc.close(raw);
      }
    } catch (LastErrorException e) {
      return e.getErrorCode() == Errno.EBUSY;
    }
  }

  private static int bound(Libc libc, int index, int channel) {
    byte[] address =
        ByteBuffer.allocate(ADDRESS_SIZE)
            .order(ByteOrder.nativeOrder())
            .putShort((short) AF_BLUETOOTH)
            .putShort((short) index)
            .putShort((short) channel)
            .array();
    int socket = libc.socket(AF_BLUETOOTH, SOCK_RAW | CLOSE_ON_EXEC, BTPROTO_HCI);
    try {
      libc.bind(socket, address, address.length);
      return socket;
    } catch (LastErrorException e) {
      libc.close(socket);
      throw e;
    }
  }
}

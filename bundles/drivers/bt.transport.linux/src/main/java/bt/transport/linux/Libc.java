package bt.transport.linux;

import com.sun.jna.LastErrorException;
import com.sun.jna.Library;
import com.sun.jna.NativeLong;

/**
 * The system calls. On Linux, {@code size_t}, {@code ssize_t} and {@code nfds_t} are as wide as a
 * {@code long}, and the structures used here are the same for 32 and 64 bits.
 */
interface Libc extends Library {
  int socket(int domain, int type, int protocol) throws LastErrorException;

  int bind(int socket, byte[] address, int length) throws LastErrorException;

  /** Gives -1 for a failure. */
  int setsockopt(int socket, int level, int option, int[] value, int length);

  int ioctl(int socket, NativeLong request, Object... argument) throws LastErrorException;

  NativeLong recv(int socket, byte[] to, NativeLong length, int flags) throws LastErrorException;

  NativeLong send(int socket, byte[] from, NativeLong length, int flags) throws LastErrorException;

  int poll(byte[] entries, NativeLong count, int millis) throws LastErrorException;

  int eventfd(int value, int flags) throws LastErrorException;

  NativeLong write(int file, long[] from, NativeLong length);

  int close(int file);
}

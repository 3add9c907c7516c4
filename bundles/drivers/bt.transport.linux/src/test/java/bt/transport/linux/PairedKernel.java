package bt.transport.linux;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.jna.LastErrorException;
import com.sun.jna.Native;
import com.sun.jna.NativeLong;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;

/** The real system calls, but a Bluetooth socket is one end of a pair. The test has the other. */
final class PairedKernel implements AutoCloseable {
  private static final int AF_UNIX = 1;
  private static final int SOCK_SEQPACKET = 5;

  interface Pairs extends Libc {
    int socketpair(int domain, int type, int protocol, int[] ends) throws LastErrorException;
  }

  final List<String> requests = new CopyOnWriteArrayList<>();
  final Set<Integer> openFiles = ConcurrentHashMap.newKeySet();

  /** The errors that the next calls of a name get. */
  private final Map<String, Queue<Integer>> errors = new ConcurrentHashMap<>();

  private final Pairs real = Native.load(Pairs.class);
  private final Deque<Integer> farEnds = new ArrayDeque<>();
  volatile boolean hasPolled;

  Libc libc() {
    return (Libc)
        Proxy.newProxyInstance(
            Libc.class.getClassLoader(),
            new Class<?>[] {Libc.class},
            (proxy, method, arguments) -> call(method, arguments));
  }

  void fail(String call, Integer... errnos) {
    errors.put(call, new ConcurrentLinkedQueue<>(List.of(errnos)));
  }

  void send(String hex) {
    byte[] packet = HexFormat.of().parseHex(hex.replace(" ", ""));
    real.send(farEnds.getLast(), packet, new NativeLong(packet.length), 0);
  }

  /** The next packet, or nothing once our end is closed. */
  String receive() {
    byte[] packet = new byte[4096];
    int length = real.recv(farEnds.getLast(), packet, new NativeLong(packet.length), 0).intValue();
    return HexFormat.of().formatHex(packet, 0, length);
  }

  @Override
  public void close() {
    while (!farEnds.isEmpty()) {
      real.close(farEnds.pop());
    }
  }

  private Object call(Method method, Object[] arguments) throws Throwable {
    Integer errno = errors.getOrDefault(method.getName(), new ArrayDeque<>()).poll();
    if (errno != null && errno != 0) {
      throw new LastErrorException(errno);
    }
    switch (method.getName()) {
      case "socket" -> {
        requests.add("socket %d %x %d".formatted(arguments));
        int[] ends = new int[2];
        real.socketpair(AF_UNIX, SOCK_SEQPACKET, 0, ends);
        farEnds.add(ends[1]);
        return opened(ends[0]);
      }
      case "bind" -> {
        ByteBuffer address =
            ByteBuffer.wrap((byte[]) arguments[1], 0, (int) arguments[2])
                .order(ByteOrder.nativeOrder());
        requests.add(
            "bind %d %d %d".formatted(address.getShort(), address.getShort(), address.getShort()));
        return 0;
      }
      case "eventfd" -> {
        return opened(real.eventfd((int) arguments[0], (int) arguments[1]));
      }
      case "close" -> assertThat(openFiles.remove(arguments[0])).as("it was open").isTrue();
      case "poll" -> hasPolled = true;
      default -> {}
    }
    try {
      return method.invoke(real, arguments);
    } catch (InvocationTargetException e) {
      throw e.getCause();
    }
  }

  private int opened(int file) {
    openFiles.add(file);
    return file;
  }
}

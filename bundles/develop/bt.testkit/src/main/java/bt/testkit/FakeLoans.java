package bt.testkit;

import bt.api.BluetoothException;
import bt.api.Registration;
import bt.api.profile.Channel;
import bt.api.sdp.ServiceRecord;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** What the profiles of a {@link FakeStack} have borrowed at this moment. */
final class FakeLoans {
  record Listener(FakeProfileContext owner, int mtu, boolean reliable, Channel.Acceptor acceptor) {
    Listener(FakeProfileContext owner, int mtu, Channel.Acceptor acceptor) {
      this(owner, mtu, false, acceptor);
    }
  }

  final Map<Integer, Listener> listeners = new HashMap<>();
  final Map<Integer, Listener> fixedListeners = new HashMap<>();
  final List<ServiceRecord> records = new ArrayList<>();
  final List<Integer> classBits = new ArrayList<>();
  final List<Consumer<byte[]>> vendorListeners = new ArrayList<>();

  static <T> Registration add(List<T> list, T item) {
    list.add(item);
    return () -> list.remove(item);
  }

  static Registration claim(Map<Integer, Listener> taken, int number, Listener listener) {
    if (taken.putIfAbsent(number, listener) != null) {
      throw new BluetoothException(
          BluetoothException.Reason.BUSY,
          "another profile listens on 0x" + Integer.toHexString(number));
    }
    return () -> taken.remove(number);
  }
}

package bt.testkit;

import bt.api.BluetoothException;
import bt.api.Registration;
import bt.api.profile.Channel;
import bt.api.profile.Endpoint;
import bt.api.sdp.ServiceRecord;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** What the profiles of a {@link FakeStack} have borrowed at this moment. */
final class FakeLoans {
  record Listener(FakeProfileContext owner, Endpoint endpoint, Channel.Acceptor acceptor) {
    String port() {
      return endpoint.toString();
    }
  }

  /** By their ports. */
  final Map<String, Listener> listeners = new LinkedHashMap<>();

  final List<ServiceRecord> records = new ArrayList<>();
  final List<Integer> classBits = new ArrayList<>();

  static <T> Registration add(List<T> list, T item) {
    list.add(item);
    return () -> list.remove(item);
  }

  Registration claim(Listener listener) {
    if (listeners.putIfAbsent(listener.port(), listener) != null) {
      throw new BluetoothException(BluetoothException.Reason.BUSY, listener.port() + " is taken");
    }
    return () -> listeners.remove(listener.port());
  }
}

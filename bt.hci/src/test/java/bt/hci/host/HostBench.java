package bt.hci.host;

import bt.api.BluetoothException;
import bt.hci.transport.HciPacket;
import bt.hci.transport.HciPort;
import bt.testkit.Hex;
import bt.testkit.ManualScheduler;
import java.util.ArrayList;
import java.util.List;

/** An {@link Hci} whose controller the test plays, on the test's own thread. */
abstract class HostBench implements Hci.Observer, HciPort {
  final ManualScheduler clock = new ManualScheduler();
  final List<String> sent = new ArrayList<>();
  final List<String> dropped = new ArrayList<>();
  final List<String> failures = new ArrayList<>();
  final Hci hci = new Hci(Runnable::run, Runnable::run, clock, this);
  boolean portClosed;

  HostBench() {
    hci.attach(this);
  }

  void event(String hex) {
    hci.receiver().received(new HciPacket(HciPacket.Type.EVENT, Hex.bytes(hex)));
  }

  void acl(String hex) {
    hci.receiver().received(new HciPacket(HciPacket.Type.ACL, Hex.bytes(hex)));
  }

  @Override
  public void send(HciPacket packet) {
    sent.add(Hex.of(packet.bytes()));
  }

  @Override
  public void close() {
    portClosed = true;
  }

  @Override
  public void packet(HciPacket packet, boolean received) {}

  @Override
  public void dropped(String counter) {
    dropped.add(counter);
  }

  @Override
  public void failed(BluetoothException cause) {
    failures.add(cause.getMessage());
  }
}

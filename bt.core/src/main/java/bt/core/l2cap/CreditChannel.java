package bt.core.l2cap;

import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.profile.Channel.Priority;
import java.util.ArrayDeque;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * An LE channel with credit based flow control (3.4, 10.1). The credit for a packet's last frame
 * goes back only when its user has taken the packet, so a slow user slows the peer.
 */
final class CreditChannel extends DynamicChannel {
  /** With its header, it fills the longest packet on the air. */
  static final int LOCAL_MPS = 247;

  static final int WINDOW = 16;
  static final int MIN_SIZE = 23;
  private static final int MAX_MPS = 65_533;
  private static final int MAX_CREDITS = 0xFFFF;
  private static final int CREDIT_BATCH = WINDOW / 4;

  private record Frame(byte[] payload, Priority priority, Runnable taken) {}

  final int localMtu;
  private final Queue<Frame> waiting = new ArrayDeque<>();
  private int remoteMps;
  private int ourCredits;
  private int peerCredits = WINDOW;
  private int owed;
  private @Nullable ByteWriter partial;
  private int expected;

  CreditChannel(L2capLink owner, int localId, int psm, int localMtu) {
    super(owner, localId, psm);
    this.localMtu = localMtu;
  }

  static boolean acceptable(int mtu, int mps) {
    return mtu >= MIN_SIZE && mps >= MIN_SIZE && mps <= MAX_MPS;
  }

  void establish(int remoteId, int mtu, int mps, int credits, Acceptor acceptor) {
    this.remoteId = remoteId;
    this.remoteMtu = mtu;
    this.remoteMps = mps;
    this.ourCredits = credits;
    // It holds the acceptor, and so classes of a profile that the channel may outlive.
    forgetRequest();
    open(acceptor);
    opened.complete(this);
  }

  void addCredits(int credits) {
    ourCredits += credits;
    if (ourCredits > MAX_CREDITS) {
      violated("gave more than 65,535 credits");
    }
    sendFrames();
  }

  @Override
  public boolean isFlowControlled() {
    return true;
  }

  @Override
  public void consumed() {
    if (++owed >= CREDIT_BATCH && !isClosing()) {
      peerCredits += owed;
      owner.signaller.indicate(
          Signal.FLOW_CONTROL_CREDIT, ByteWriter.littleEndian().u16(localId).u16(owed));
      owed = 0;
    }
  }

  @Override
  void transmit(byte[] packet, Priority priority, Runnable taken) {
    ByteReader whole =
        ByteReader.littleEndian(
            ByteWriter.littleEndian().u16(packet.length).bytes(packet).toArray());
    while (whole.hasRemaining()) {
      byte[] payload = whole.bytes(Math.min(remoteMps, whole.remaining()));
      waiting.add(new Frame(payload, priority, whole.hasRemaining() ? () -> {} : taken));
    }
    sendFrames();
  }

  @Override
  void receive(byte[] payload) {
    if (!isOpen() || isClosing()) {
      return;
    }
    if (peerCredits-- == 0
        || payload.length > LOCAL_MPS
        || (partial == null && payload.length < 2)) {
      violated("sent a frame without credit or of a wrong size");
      return;
    }
    ByteReader in = ByteReader.littleEndian(payload);
    expected = partial == null ? in.u16() : expected;
    ByteWriter packet = (partial == null ? ByteWriter.littleEndian() : partial).bytes(in.rest());
    partial = packet.size() < expected ? packet : null;
    if (expected > localMtu || packet.size() > expected) {
      violated("sent a packet longer than it said or than the MTU");
    } else if (partial == null) {
      super.receive(packet.toArray());
    } else {
      consumed();
    }
  }

  private void sendFrames() {
    while (ourCredits > 0 && !waiting.isEmpty() && !isDisconnecting()) {
      ourCredits--;
      Frame frame = waiting.remove();
      super.transmit(frame.payload(), frame.priority(), frame.taken());
    }
  }

  private void violated(String what) {
    owner.count("l2cap.credit-violation");
    disconnect(new BluetoothException(Reason.FAILED, "the device " + what));
  }
}

package bt.core.l2cap;

import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A Classic channel's configuration, in both directions at once (4.4, 4.5, 7.1). */
class ClassicChannel extends DynamicChannel {
  static final Duration CONFIGURATION_LIMIT = Duration.ofSeconds(30);
  private static final int CONTINUES = 0x0001;
  private static final int OPTIONS_LIMIT = 512;
  private static final int ROUND_LIMIT = 4;
  private static final int EARLY_LIMIT = 16;

  /** Dropped once used: it holds classes of a profile that the channel may outlive. */
  private @Nullable Acceptor acceptor;

  /** Data from a peer that counts the channel as open a moment before we can. */
  private final List<byte[]> early = new ArrayList<>();

  private int localMtu;
  private ModeOption localMode;
  private ModeOption remoteMode = ModeOption.BASIC;
  private ByteWriter peerOptions = ByteWriter.littleEndian();
  private boolean connected;
  private boolean oursAccepted;
  private boolean theirsAccepted;
  private int rounds;

  ClassicChannel(L2capLink owner, int localId, L2cap.Service service, ModeOption mode) {
    super(owner, localId, service.psm());
    this.localMtu = service.mtu();
    this.localMode = mode;
    this.acceptor = service.acceptor();
    // An MTU that the peer leaves out is the default, not the minimum.
    this.remoteMtu = ConfigOptions.DEFAULT_MTU;
  }

  boolean isConfigurable() {
    return connected && !isClosing();
  }

  /** Begins the configuration, once the connection has been accepted. */
  void configure() {
    connected = true;
    timer.set(
        CONFIGURATION_LIMIT,
        () ->
            disconnect(
                new BluetoothException(
                    Reason.TIMEOUT, "the device did not finish configuring the channel")));
    propose(true);
  }

  void configurationRequested(Signaller.Request request, int flags, byte[] options) {
    ByteWriter response = ByteWriter.littleEndian().u16(remoteId);
    peerOptions.bytes(options);
    if (peerOptions.size() > OPTIONS_LIMIT) {
      peerOptions = ByteWriter.littleEndian();
      request.respond(response.u16(0).u16(ConfigOptions.REJECTED));
    } else if ((flags & CONTINUES) != 0) {
      request.respond(response.u16(CONTINUES).u16(ConfigOptions.SUCCESS));
    } else if (isOpen()) {
      ConfigOptions verdict =
          ConfigOptions.judge(peerOptions.toArray(), remoteMode, localMode)
              .keeping(remoteMtu, remoteMode.within(localMode));
      peerOptions = ByteWriter.littleEndian();
      request.respond(response.u16(0).u16(verdict.result()).bytes(verdict.options()));
    } else {
      ConfigOptions verdict = ConfigOptions.judge(peerOptions.toArray(), remoteMode, localMode);
      peerOptions = ByteWriter.littleEndian();
      request.respond(response.u16(0).u16(verdict.result()).bytes(verdict.options()));
      // A value that was acceptable stands, even if the peer leaves it out of its next try.
      verdict.mtu().stream()
          .filter(mtu -> mtu >= ConfigOptions.MIN_MTU)
          .forEach(mtu -> remoteMtu = mtu);
      if (verdict.mode().suits(localMode)) {
        remoteMode = verdict.mode();
      } else if (verdict.mode().equals(ModeOption.BASIC)
          && verdict.result() == ConfigOptions.UNACCEPTABLE) {
        // Basic mode takes precedence (5.4), so the peer will not give it up.
        refused();
        return;
      }
      theirsAccepted |= verdict.result() == ConfigOptions.SUCCESS;
      openIfConfigured();
    }
  }

  @Override
  void receive(byte[] payload) {
    if (isClosing()) {
      return;
    }
    if (payload.length > largestFrame()) {
      owner.count("l2cap.over-mtu");
    } else if (isOpen()) {
      super.receive(payload);
    } else if (connected && early.size() < EARLY_LIMIT) {
      early.add(payload);
    } else {
      owner.count("l2cap.not-open");
    }
  }

  /** The longest payload of a frame that we take. */
  int largestFrame() {
    return localMtu;
  }

  /** Hears what was agreed, just before the channel opens. */
  void configured(int mtu, ModeOption ours, ModeOption theirs) {}

  private void propose(boolean withOptions) {
    if (++rounds > ROUND_LIMIT) {
      disconnect(
          new BluetoothException(
              Reason.REFUSED, "the device would not agree on the channel's configuration"));
      return;
    }
    ByteWriter request = ByteWriter.littleEndian().u16(remoteId).u16(0);
    request(
        Signal.CONFIGURATION_REQUEST,
        withOptions ? request.bytes(ConfigOptions.request(localMtu, localMode)) : request,
        this::answered,
        this::disconnect);
  }

  private boolean answered(ByteReader in) {
    in.skip(2);
    boolean continues = (in.u16() & CONTINUES) != 0;
    int result = in.u16();
    if (isClosing() || result == ConfigOptions.PENDING) {
      return isClosing();
    }
    ConfigOptions suggested = ConfigOptions.judge(in.rest(), localMode, localMode);
    if (localMode.isReliable() && !suggested.mode().isReliable()) {
      refused();
    } else if (result == ConfigOptions.SUCCESS && continues) {
      propose(false);
    } else if (result == ConfigOptions.SUCCESS) {
      oursAccepted = true;
      openIfConfigured();
    } else if (result == ConfigOptions.UNACCEPTABLE && settleForLess(suggested)) {
      propose(true);
    } else {
      refused();
    }
    return true;
  }

  /** Lowers our terms to those suggested, and says whether that changed any. */
  private boolean settleForLess(ConfigOptions suggested) {
    int mtu = suggested.mtu().orElse(0);
    boolean lowersMtu = mtu >= ConfigOptions.MIN_MTU && mtu < localMtu;
    ModeOption before = localMode;
    localMtu = lowersMtu ? mtu : localMtu;
    localMode = suggested.mode().suits(before) ? before.within(suggested.mode()) : before;
    return lowersMtu || !localMode.equals(before);
  }

  private void refused() {
    String kind = localMode.isReliable() ? "an enhanced retransmission" : "a basic-mode";
    disconnect(
        new BluetoothException(
            Reason.REFUSED, "the device refused " + kind + " channel with an MTU of " + localMtu));
  }

  private void openIfConfigured() {
    if (oursAccepted && theirsAccepted && !isOpen()) {
      timer.cancel();
      configured(localMtu, localMode, remoteMode.within(localMode));
      open(Objects.requireNonNull(acceptor));
      acceptor = null;
      opened.complete(this);
      early.forEach(this::receive);
      early.clear();
    }
  }
}

package bt.profile.a2dp.stream;

import bt.api.Address;
import bt.api.Alarm;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.audio.CodecPreference;
import bt.api.audio.PcmFormat;
import bt.api.io.ByteWriter;
import bt.api.profile.Channel;
import bt.api.state.Kept;
import bt.api.state.Restorable;
import bt.profile.a2dp.avdtp.Capabilities;
import bt.profile.a2dp.avdtp.EndpointInfo;
import bt.profile.a2dp.avdtp.Signal;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One stream's state machine, from Set Configuration to its end. A role reads it and says what it
 * needs, and {@link #step} turns that into a command when the signalling channel is free.
 */
@Kept
public final class MediaStream implements Channel.Handler, Signalling.Requester, Restorable {
  /** AVDTP 1.3, 9.1, with the two passages that matter to the media channel as states too. */
  enum State {
    IDLE,
    CONFIGURED,
    /** Open was accepted, and the media channel is not there yet. */
    OPENING,
    OPEN,
    STREAMING,
    /** We have sent Suspend, so no more audio may follow. */
    SUSPENDING,
    CLOSING,
    ABORTING
  }

  /** Moves the stream's audio. */
  public interface MediaHandler {
    MediaHandler NONE = Map::of;

    /** What has been counted on the stream. */
    Map<String, Object> counters();

    /** A packet has come on the media channel. */
    default void received(byte[] packet) {}

    /** A packet has left the media channel. */
    default void writable() {}
  }

  interface Listener {
    void changed(MediaStream stream);

    /** The stream is about to be aborted. */
    void failed(MediaStream stream, BluetoothException failure);

    /** Its codec has left, and has not come back in time. */
    void codecLost(MediaStream stream);
  }

  private static final Logger LOG = System.getLogger(MediaStream.class.getName());
  private static final int NO_DELAY = -1;
  private static final Duration DELAY_UNIT = Duration.ofNanos(100_000);
  private static final Duration LONGEST_DELAY = DELAY_UNIT.multipliedBy(0xFFFF);

  /** Usual in sinks that send no report. */
  private static final Duration ASSUMED_DELAY = Duration.ofMillis(150);

  private final transient Peer peer;
  private final transient Signalling signalling;
  private final transient Listener listener;
  private final transient Proposal origin;
  private transient MediaHandler mediaHandler = MediaHandler.NONE;

  /** The present state's time limit, pause or linger. */
  private final Alarm alarm;

  /** Runs while the stream's codec is missing. */
  private final Alarm codecAlarm;

  private State state = State.IDLE;
  private Configuration configuration;
  private @Nullable Codec codec;
  private @Nullable Channel media;
  private boolean closeWanted;
  private boolean abortWanted;

  /** In tenths of a millisecond: the peer's if we are the source, otherwise ours. */
  private int delay = NO_DELAY;

  private int reportedDelay = NO_DELAY;

  // The rest is the source's: when to start and suspend, and how to follow the audio's rate.
  private boolean playing;
  private boolean lingers = true;
  private boolean lingered;
  private boolean held;
  private boolean startRefused;
  private boolean suspendRefused;
  private boolean reconfigurable;
  private int wantedRate;
  private int lackedRate;
  private @Nullable Capabilities peerOffer;

  /** What our outstanding Reconfigure asks for. */
  private @Nullable Configuration proposed;

  MediaStream(Peer peer, Signalling signalling, Listener listener, Proposal origin) {
    this.peer = peer;
    this.signalling = signalling;
    this.listener = listener;
    this.origin = origin;
    configuration = origin.configuration();
    peerOffer = origin.offer();
    reconfigurable = !peer.context().hasQuirk(peer.address(), "no-reconfigure");
    alarm = peer.alarm(this::alarmRang);
    codecAlarm = peer.alarm(() -> listener.codecLost(this));
  }

  public Address device() {
    return peer.address();
  }

  /** Whether the stream is open, with or without audio. */
  public boolean isConnected() {
    return state == State.OPEN || state == State.STREAMING || state == State.SUSPENDING;
  }

  public boolean isStreaming() {
    return state == State.STREAMING;
  }

  /** Whether the stream is over, or soon will be. */
  public boolean isEnding() {
    return state == State.CLOSING || state == State.ABORTING || state == State.IDLE;
  }

  public String codecName() {
    return origin.codec();
  }

  /** The codec, unless it is away. */
  public @Nullable Codec codec() {
    return codec == null || codec.isAway() ? null : codec;
  }

  /** The codec specific part of the configuration. */
  public byte[] codecInfo() {
    return capabilities().codecInfo();
  }

  public PcmFormat format() {
    return configuration.format();
  }

  /** The media channel of a stream that {@link #isConnected}. */
  public Channel media() {
    return Objects.requireNonNull(media);
  }

  public void setMediaHandler(MediaHandler handler) {
    mediaHandler = handler;
  }

  /** The time that the sink takes to play what it gets. */
  public Duration delay() {
    return delay == NO_DELAY ? ASSUMED_DELAY : DELAY_UNIT.multipliedBy(delay);
  }

  /** As the sink: has the device told, if it takes delay reports. */
  public void reportDelay(Duration ours) {
    int units =
        (int) (ours.compareTo(LONGEST_DELAY) > 0 ? LONGEST_DELAY : ours).dividedBy(DELAY_UNIT);
    if (units != delay) {
      delay = units;
      peer.settleSoon();
    }
  }

  /** As the source: has the stream started, or suspended after a linger. */
  public void setPlaying(boolean hasAudio) {
    if (playing != hasAudio) {
      playing = hasAudio;
      suspendRefused = false;
      restartLinger();
    }
  }

  /** As the source: says whether to wait for more audio before Suspend. */
  public void setLingers(boolean waits) {
    lingers = waits;
  }

  /** As the source: whether a change of codec waits for the audio to end. */
  public boolean isHeld() {
    return held;
  }

  /** As the source: whether a change to this rate is due, or is not yet known to be impossible. */
  public boolean canChangeTo(int rate) {
    return mayChangeTo(rate) && (peerOffer == null || configurationAt(rate) != null);
  }

  /** As the source: has the stream reconfigured to this rate, or with 0, left as it is. */
  public void setWantedRate(int rate) {
    if (wantedRate != rate) {
      wantedRate = rate;
      restartLinger();
    }
  }

  /** Has the stream ended. */
  public void close() {
    closeWanted = true;
    peer.settleSoon();
  }

  Proposal origin() {
    return origin;
  }

  Role role() {
    return origin.role();
  }

  State state() {
    return state;
  }

  Capabilities capabilities() {
    return configuration.capabilities();
  }

  boolean isCloseWanted() {
    return closeWanted;
  }

  /** Whether it is open, and is to stay so. */
  boolean isEstablished() {
    return isConnected() && !closeWanted;
  }

  /** Whether all its audio has been heard, and it is suspended if the sink lets it be. */
  boolean isDrained() {
    return !playing && (state == State.OPEN || suspendRefused);
  }

  boolean isReconfigurable() {
    return reconfigurable && state == State.OPEN;
  }

  /** Whether the peer has configured it, and has yet to open its media channel. */
  boolean awaitsPeersChannel() {
    return !origin.isOurs() && media == null && !isEnding();
  }

  boolean meets(CodecPreference preference) {
    return preference.isMetBy(codecName(), format());
  }

  Map<String, Object> dump() {
    Map<String, Object> dump = new LinkedHashMap<>();
    dump.put("state", state.name());
    dump.put("localSeid", origin.localSeid());
    dump.put("remoteSeid", origin.remoteSeid());
    dump.put("codec", codec == null ? codecName() + " (missing)" : codecName());
    dump.put("configuration", HexFormat.of().formatHex(codecInfo()));
    dump.put("rate", format().sampleRate());
    dump.put("channels", format().channels());
    dump.put("delayMs", delay().toMillis());
    dump.putAll(mediaHandler.counters());
    return dump;
  }

  /** Set Configuration has been accepted. */
  void configured() {
    enter(State.CONFIGURED);
  }

  /** Takes the codec that now serves the stream's endpoint, if one does. */
  void setCodec(@Nullable Codec present) {
    codec = present;
    lackedRate = 0;
    if (codec != null) {
      codecAlarm.cancel();
    } else if (!codecAlarm.isSet()) {
      codecAlarm.set(Timeouts.CODEC_RETURN);
    }
    listener.changed(this);
  }

  void setHeld(boolean holds) {
    held = holds;
    listener.changed(this);
  }

  /** Reconfigure has been accepted, which changes the codec's part alone. */
  void reconfigured(Configuration accepted) {
    byte[] info = accepted.capabilities().codecInfo();
    configuration = new Configuration(capabilities().withCodecInfo(info), accepted.format());
    listener.changed(this);
  }

  void openedByPeer() {
    enter(media == null ? State.OPENING : State.OPEN);
  }

  void startedByPeer() {
    enter(State.STREAMING);
  }

  void suspendedByPeer() {
    enter(State.OPEN);
    if (playing) {
      // The sink has its reasons, such as a call: do not fight it.
      alarm.set(Timeouts.RESTART);
    }
  }

  /** The end that asked closes the media channel; if it does not, we do. */
  void endedByPeer(State ending) {
    if (media == null) {
      release();
    } else if (isEnding() && alarm.isSet()) {
      // The time runs on, lest a peer hold the endpoint for ever by asking again.
      state = ending;
    } else {
      enter(ending);
      alarm.set(Timeouts.RELEASE);
    }
  }

  void delayReported(int units) {
    delay = units;
    listener.changed(this);
  }

  /** Some devices open the channel before they send Open. BlueZ allows that too. */
  Channel.Handler attach(Channel channel) {
    channel.setPriority(Channel.Priority.MEDIA);
    media = channel;
    if (state == State.OPENING) {
      enter(State.OPEN);
      peer.settle().run();
    }
    return this;
  }

  /** Ends the stream, whatever its state. */
  void abort() {
    abortWanted = true;
    enter(State.ABORTING);
  }

  /** Returns the endpoint to idle, with no word to the peer. */
  void release() {
    if (media != null) {
      media.close();
      media = null;
    }
    codecAlarm.cancel();
    signalling.forget(this);
    enter(State.IDLE);
  }

  /** Sends the next command, if one is due. Two streams must not be opening at once. */
  void step(boolean mayOpen) {
    if (closeWanted && !isEnding() && !isConnected()) {
      abort();
    }
    if (abortWanted) {
      abortWanted = false;
      command(Signal.ABORT);
    } else if (closeWanted && isConnected()) {
      enter(State.CLOSING);
      command(Signal.CLOSE);
    } else if (owesDelayReport()) {
      reportedDelay = delay;
      signalling.command(Signal.DELAY_REPORT, addressed().u16(delay), this);
    } else if (state == State.CONFIGURED && origin.isOurs() && mayOpen) {
      command(Signal.OPEN);
    } else if (role() == Role.SOURCE && isConnected()) {
      stepAsSource();
    }
  }

  /** Where the peer's own command crossed ours, the stream has already left the expected state. */
  @Override
  public void accepted(Signal signal, byte[] parameters) {
    switch (signal) {
      case OPEN -> {
        if (state == State.CONFIGURED) {
          enter(State.OPENING);
          connectMedia();
        }
      }
      case START -> {
        startRefused = false;
        if (state == State.OPEN) {
          enter(State.STREAMING);
        }
      }
      case SUSPEND -> {
        if (state == State.SUSPENDING) {
          enter(State.OPEN);
        }
      }
      case GET_CAPABILITIES -> {
        peerOffer = Capabilities.readOffer(parameters).orElse(null);
        reconfigurable = peerOffer != null;
        listener.changed(this);
      }
      case RECONFIGURE -> reconfigured(Objects.requireNonNull(proposed));
      case CLOSE, ABORT -> release();
      default -> {}
    }
  }

  @Override
  public void failed(Signal signal, BluetoothException failure) {
    boolean refused = failure.reason() == Reason.REFUSED;
    if (signal == Signal.ABORT) {
      release();
    } else if (signal == Signal.DELAY_REPORT) {
      LOG.log(Level.DEBUG, failure.getMessage());
    } else if (signal == Signal.GET_CAPABILITIES || (signal == Signal.RECONFIGURE && refused)) {
      LOG.log(Level.INFO, failure.getMessage() + "; the audio is resampled instead");
      reconfigurable = false;
      listener.changed(this);
    } else if (!refused || signal == Signal.OPEN || signal == Signal.CLOSE) {
      fail(failure);
    } else if (signal == Signal.START && state == State.OPEN) {
      LOG.log(startRefused ? Level.DEBUG : Level.WARNING, failure.getMessage());
      startRefused = true;
      alarm.set(Timeouts.RESTART);
    } else if (signal == Signal.SUSPEND && state == State.SUSPENDING) {
      LOG.log(Level.INFO, failure.getMessage());
      suspendRefused = true;
      reconfigurable = false;
      enter(State.STREAMING);
    }
  }

  @Override
  public void received(byte[] packet) {
    mediaHandler.received(packet);
  }

  @Override
  public void writable() {
    mediaHandler.writable();
  }

  @Override
  public void closed(String reason) {
    media = null;
    if (!isEnding()) {
      abort();
    } else if (state != State.IDLE) {
      release();
    }
    peer.settle().run();
  }

  @Override
  public void restored() {
    if (origin.isOurs() && state == State.OPENING) {
      connectMedia();
    }
  }

  private boolean owesDelayReport() {
    return role() == Role.SINK
        && capabilities().delayReporting()
        && delay != reportedDelay
        && (state == State.CONFIGURED || isConnected());
  }

  private void stepAsSource() {
    boolean wantsChange = wantedRate != 0 && mayChangeTo(wantedRate);
    proposed = wantsChange ? configurationAt(wantedRate) : null;
    if (wantsChange && peerOffer == null) {
      command(Signal.GET_CAPABILITIES);
    } else if (state == State.OPEN) {
      if (proposed != null) {
        signalling.command(
            Signal.RECONFIGURE, proposed.capabilities().writeCodec(addressed()), this);
      } else if (playing && !alarm.isSet()) {
        command(Signal.START);
      }
    } else if (!playing && !suspendRefused) {
      if (lingered) {
        enter(State.SUSPENDING);
        command(Signal.SUSPEND);
      } else if (!alarm.isSet()) {
        boolean waits = lingers && proposed == null && !held;
        alarm.set(waits ? delay().plus(Timeouts.LINGER) : delay());
      }
    }
  }

  private boolean mayChangeTo(int rate) {
    return reconfigurable && rate != format().sampleRate() && rate != lackedRate;
  }

  /** A rate that cannot be had is noted, lest the codec be asked again for each packet. */
  private @Nullable Configuration configurationAt(int rate) {
    if (peerOffer == null || codec == null) {
      return null;
    }
    Configuration found =
        codec
            .choose(peerOffer, new PcmFormat(rate, format().channels()))
            .filter(chosen -> chosen.format().sampleRate() == rate)
            .orElse(null);
    lackedRate = found == null ? rate : 0;
    return found;
  }

  private void connectMedia() {
    peer.context()
        .connect(
            device(),
            Signalling.ENDPOINT,
            channel -> state == State.OPENING ? attach(channel) : channel.refuse())
        .whenCompleteAsync(
            (channel, failure) -> {
              if (failure != null && state == State.OPENING) {
                fail(BluetoothException.from(failure));
                peer.settle().run();
              }
            },
            peer.context());
  }

  private void alarmRang() {
    switch (state) {
      case CONFIGURED ->
          fail(peer.failure(Reason.TIMEOUT, "did not open the stream that it configured"));
      case OPENING -> fail(peer.failure(Reason.TIMEOUT, "did not open the media channel"));
      // Suspend would overtake audio that still waits, and the sink would discard that.
      case STREAMING -> lingered = media().queued() == 0;
      case CLOSING, ABORTING -> release();
      default -> {}
    }
  }

  private void fail(BluetoothException failure) {
    listener.failed(this, failure);
    abort();
  }

  private void enter(State next) {
    state = next;
    lingered = false;
    // When the next step is ours, its command has a deadline of its own.
    if (next == State.OPENING || (next == State.CONFIGURED && !origin.isOurs())) {
      alarm.set(Timeouts.ANSWER);
    } else {
      alarm.cancel();
    }
    listener.changed(this);
  }

  private void restartLinger() {
    if (isStreaming()) {
      lingered = false;
      alarm.cancel();
    }
    peer.settleSoon();
  }

  private void command(Signal signal) {
    signalling.command(signal, addressed(), this);
  }

  private ByteWriter addressed() {
    return EndpointInfo.addressedTo(origin.remoteSeid());
  }
}

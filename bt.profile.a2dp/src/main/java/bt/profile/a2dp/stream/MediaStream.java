package bt.profile.a2dp.stream;

import bt.api.Address;
import bt.api.audio.AudioCodec;
import bt.api.audio.CodecPreference;
import bt.api.audio.PcmFormat;
import bt.api.profile.Channel;
import bt.profile.a2dp.avdtp.Capabilities;
import java.time.Duration;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One stream with one device. A role reads it and notes its wishes here; the {@link Initiator}
 * turns them into commands when the signalling channel is free.
 */
public final class MediaStream {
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

  static final int NO_DELAY = -1;

  private static final long NANOS_PER_DELAY_UNIT = 100_000;
  private static final int LONGEST_DELAY = 0xFFFF;

  /** Usual in sinks that send no report. */
  private static final Duration ASSUMED_DELAY = Duration.ofMillis(150);

  final Role role;
  final int localSeid;
  final int remoteSeid;

  /** Whether we configured it, and so must open it. */
  final boolean ours;

  /** The present state's time limit, pause or linger. */
  final Alarm alarm;

  /** Runs while the stream's codec is missing. */
  final Alarm codecAlarm;

  State state = State.IDLE;
  Endpoints.Choice choice;
  @Nullable AudioCodec codec;
  @Nullable Channel media;

  /** In tenths of a millisecond: the peer's if we are the source, otherwise ours. */
  int delay = NO_DELAY;

  int reportedDelay = NO_DELAY;
  boolean playing;
  boolean lingered;

  /** Whether audio may soon follow a silence. The role sets it again after a handover. */
  boolean lingers = true;

  boolean startRefused;
  boolean suspendRefused;
  boolean closeWanted;
  boolean abortWanted;

  /** The sample rate to reconfigure to, or 0. */
  int wantedRate;

  boolean reconfigurable;
  @Nullable Capabilities peerOffer;

  private final Session session;
  private final String codecName;

  MediaStream(
      Session session,
      Endpoints.Endpoint local,
      int remoteSeid,
      Endpoints.Choice choice,
      boolean ours) {
    this(session, local.role(), local.seid(), local.codec().name(), remoteSeid, choice, ours);
    codec = local.codec();
  }

  MediaStream(
      Session session,
      Role role,
      int localSeid,
      String codecName,
      int remoteSeid,
      Endpoints.Choice choice,
      boolean ours) {
    this.session = session;
    this.remoteSeid = remoteSeid;
    this.choice = choice;
    this.ours = ours;
    this.role = role;
    this.localSeid = localSeid;
    this.codecName = codecName;
    reconfigurable = !session.context.hasQuirk(session.peer, "no-reconfigure");
    alarm = session.alarm(() -> session.initiator.alarmRang(this));
    codecAlarm = session.alarm(() -> session.fallBack(this));
  }

  public Address device() {
    return session.peer;
  }

  /** Whether the stream is open, with or without audio. */
  public boolean isConnected() {
    return state == State.OPEN || state == State.STREAMING || state == State.SUSPENDING;
  }

  public boolean isStreaming() {
    return state == State.STREAMING;
  }

  public String codecName() {
    return codecName;
  }

  /** The codec, unless its bundle is away. */
  public @Nullable AudioCodec codec() {
    return codec;
  }

  /** The codec specific part of the configuration. */
  public byte[] codecInfo() {
    return choice.configuration().codecInfo();
  }

  public PcmFormat format() {
    return choice.format();
  }

  /** The media channel of a stream that {@link #isConnected}. */
  public Channel media() {
    return Objects.requireNonNull(media);
  }

  /** The time that the sink takes to play what it gets. */
  public Duration delay() {
    return delay == NO_DELAY ? ASSUMED_DELAY : Duration.ofNanos(delay * NANOS_PER_DELAY_UNIT);
  }

  /** As the sink: has the device told, if it takes delay reports. */
  public void reportDelay(Duration ourDelay) {
    Duration longest = Duration.ofNanos(LONGEST_DELAY * NANOS_PER_DELAY_UNIT);
    int units =
        ourDelay.compareTo(longest) > 0
            ? LONGEST_DELAY
            : (int) (ourDelay.toNanos() / NANOS_PER_DELAY_UNIT);
    if (units != delay) {
      delay = units;
      session.settleSoon();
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
    return session.codecChange.holds(this);
  }

  /** As the source: whether a change to this rate is due, or is not yet known to be impossible. */
  public boolean canChangeTo(int rate) {
    return reconfigurable
        && rate != format().sampleRate()
        && (peerOffer == null || choiceFor(rate).isPresent());
  }

  /** As the source: has the stream reconfigured to this rate, or with 0, left as it is. */
  public void setWantedRate(int rate) {
    if (wantedRate != rate) {
      wantedRate = rate;
      restartLinger();
    }
  }

  /** Ends the stream. */
  public void close() {
    closeWanted = true;
    session.settleSoon();
  }

  /** Whether the device stays connected though this stream ends. */
  boolean isBeingReplaced() {
    return role == Role.SOURCE && session.codecChange.isReopening();
  }

  boolean meets(CodecPreference preference) {
    return preference.isMetBy(codecName, format());
  }

  /** Takes what the peer has accepted in Reconfigure, which changes the codec's part alone. */
  void reconfigure(Endpoints.Choice accepted) {
    choice =
        new Endpoints.Choice(
            choice.configuration().withCodecInfo(accepted.configuration().codecInfo()),
            accepted.format());
  }

  /** Takes the codec that now serves the stream's endpoint, if one does. */
  void findCodec() {
    codec =
        session.avdtp.endpoints.find(role, localSeid).map(Endpoints.Endpoint::codec).orElse(null);
  }

  Optional<Endpoints.Choice> choiceFor(int rate) {
    Capabilities offer = peerOffer;
    if (offer == null) {
      return Optional.empty();
    }
    Capabilities sameServices = offer.withDelayReporting(choice.configuration().delayReporting());
    return session
        .avdtp
        .endpoints
        .find(role, localSeid)
        .flatMap(local -> local.choose(sameServices, new PcmFormat(rate, format().channels())))
        .filter(found -> found.format().sampleRate() == rate);
  }

  void enter(State next) {
    state = next;
    lingered = false;
    switch (next) {
      case CONFIGURED, OPENING -> {
        // When the next step is ours, the command or the channel has a deadline of its own.
        if (ours && next == State.CONFIGURED) {
          alarm.clear();
        } else {
          alarm.set(Timeouts.ANSWER);
        }
      }
      default -> alarm.clear();
    }
    session.changed(this);
  }

  /** Whether the stream is over, or soon will be. */
  public boolean isEnding() {
    return state == State.CLOSING || state == State.ABORTING || state == State.IDLE;
  }

  Map<String, Object> dump() {
    Map<String, Object> dump = new LinkedHashMap<>();
    dump.put("state", state.name());
    dump.put("localSeid", localSeid);
    dump.put("remoteSeid", remoteSeid);
    dump.put("codec", codec == null ? codecName + " (missing)" : codecName);
    dump.put("configuration", HexFormat.of().formatHex(codecInfo()));
    dump.put("rate", format().sampleRate());
    dump.put("channels", format().channels());
    dump.put("delayMs", delay().toMillis());
    return dump;
  }

  private void restartLinger() {
    if (isStreaming()) {
      lingered = false;
      alarm.clear();
    }
    session.settleSoon();
  }
}

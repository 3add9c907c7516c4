package bt.profile.a2dp.stream;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.Uuids;
import bt.api.audio.CodecPreference;
import bt.api.audio.PcmFormat;
import bt.api.profile.Handover;
import bt.api.profile.Inheritance;
import bt.api.profile.ProfileContext;
import bt.api.profile.RunningProfile;
import bt.api.sdp.DataElement;
import bt.api.sdp.ServiceRecord;
import bt.profile.a2dp.handover.StateReader;
import bt.profile.a2dp.handover.StateWriter;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;

/** What the source and the sink have in common as profiles. Subclasses move the audio. */
public abstract class RunningRole implements RunningProfile {
  private static final UUID ADVANCED_AUDIO = Uuids.of(0x110D);
  private static final int A2DP_VERSION = 0x0103;
  private static final int PLAYER = 0x0001;
  private static final int SPEAKER = 0x0002;
  private static final int RENDERING = 1 << 18;
  private static final int CAPTURING = 1 << 19;
  private static final int AUDIO = 1 << 21;

  protected final ProfileContext context;
  final Role role;
  private final Avdtp avdtp;
  private final StreamEvents events;

  protected RunningRole(ProfileContext context, Role role) {
    this.context = context;
    this.role = role;
    events = new StreamEvents(context, role);
    avdtp = context.shared(Avdtp.class, Avdtp::new);
  }

  /** Offers the role to devices. */
  public final RunningProfile start() {
    boolean source = role == Role.SOURCE;
    context.addRecord(
        ServiceRecord.of(source ? "Audio Source" : "Audio Sink", role.serviceClass())
            .withL2cap(
                Avdtp.PSM,
                DataElement.sequence(
                    new DataElement.Uuid(Avdtp.PROTOCOL), DataElement.u16(Avdtp.VERSION)))
            .withProfile(ADVANCED_AUDIO, A2DP_VERSION)
            .with(ServiceRecord.SUPPORTED_FEATURES, DataElement.u16(source ? PLAYER : SPEAKER)));
    context.addServiceClassBits(AUDIO | (source ? CAPTURING : RENDERING));
    avdtp.add(role, this);
    return this;
  }

  /** The stream's state, configuration, codec or delay may have changed. */
  protected abstract void changed(MediaStream stream);

  /** The device is no longer connected in this role. */
  protected void left(Address device) {}

  /** A packet has come on the stream's media channel. */
  protected void received(MediaStream stream, byte[] packet) {}

  /** A packet has left the stream's media channel. */
  protected void writable(MediaStream stream) {}

  /** The format to ask for in a new stream. */
  protected PcmFormat preferredFormat() {
    return PcmFormat.CD;
  }

  /** What is stored for the device's streams. */
  protected CodecPreference preference(Address device) {
    return CodecPreference.NONE;
  }

  /** Stores a preference that the device's stream now meets. */
  protected CompletableFuture<Void> remember(Address device, CodecPreference preference) {
    return CompletableFuture.completedFuture(null);
  }

  /** As the source: changes a connected device's stream, and then calls {@link #remember}. */
  protected final CompletableFuture<Void> changeCodec(Address device, CodecPreference preference) {
    return avdtp.codecChange(device).request(preference);
  }

  /** As the source: moves a connected device's stream to the codec that is now the best. */
  protected final void reviewCodec(Address device) {
    avdtp.codecChange(device).review();
  }

  /** What has been counted on the stream. */
  protected abstract Map<String, Object> counters(MediaStream stream);

  @Override
  public final boolean connectsTo(Set<UUID> peerServices) {
    return peerServices.contains(role.opposite().serviceClass());
  }

  @Override
  public final CompletableFuture<Void> connect(Address device) {
    return avdtp.connect(device, role);
  }

  @Override
  public final CompletableFuture<Void> disconnect(Address device) {
    return avdtp.disconnect(device, role);
  }

  @Override
  public final void stop() {
    // Streams end at once for the role; their closing is left to the shared protocol.
    avdtp.remove(role);
    stopped();
    events.closeAll();
  }

  /** The role has stopped, and hears no more of its streams. */
  protected abstract void stopped();

  @Override
  public final Map<String, Object> dump() {
    return Map.of("devices", avdtp.dump(role));
  }

  @Override
  public final Optional<Handover> handOver() {
    StateWriter out = new StateWriter().int32(streams().size());
    for (MediaStream stream : streams()) {
      save(stream, out.address(stream.device()));
    }
    events.save(out);
    saveOwn(out);
    return Optional.of(out.toHandover());
  }

  @Override
  public final boolean readsHandover(int version) {
    return StateReader.reads(version);
  }

  @Override
  public final void takeOver(Inheritance inheritance) {
    Map<Address, MediaStream> streams = new HashMap<>();
    for (MediaStream stream : avdtp.streams(role)) {
      streams.put(stream.device(), stream);
    }
    StateReader in = new StateReader(inheritance);
    for (int left = in.int32(); left > 0; left--) {
      MediaStream stream = Objects.requireNonNull(streams.get(in.address()));
      restore(stream, in);
    }
    events.restore(in);
    restoreOwn(in);
    in.expectEnd();
  }

  /** The streams that the role keeps something for, in the order in which to restore them. */
  protected abstract Collection<MediaStream> streams();

  protected abstract void save(MediaStream stream, StateWriter out);

  /**
   * Moves no audio, since the update may yet be rolled back. A call of {@link #changed} follows.
   */
  protected abstract void restore(MediaStream stream, StateReader in);

  /** Saves what belongs to no single stream. */
  protected void saveOwn(StateWriter out) {}

  protected void restoreOwn(StateReader in) {}

  final Optional<BluetoothException> refusal(Address device) {
    return context.refusal(device);
  }

  final void announce(MediaStream stream) {
    changed(stream);
    if (stream.isConnected()) {
      events.open(stream);
    } else if (!stream.isBeingReplaced()) {
      reportClosed(stream.device());
    }
  }

  final void reportClosed(Address device) {
    if (events.closed(device)) {
      left(device);
    }
  }
}

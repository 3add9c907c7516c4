package bt.profile.a2dp.stream;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.Uuids;
import bt.api.adapter.Event;
import bt.api.audio.CodecPreference;
import bt.api.audio.PcmFormat;
import bt.api.profile.ProfileContext;
import bt.api.profile.RunningProfile;
import bt.api.sdp.DataElement;
import bt.api.sdp.ServiceRecord;
import bt.api.state.Kept;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;

/** What the source and the sink have in common as profiles. Subclasses move the audio. */
public abstract class RunningRole implements RunningProfile, StreamUser {
  private static final UUID ADVANCED_AUDIO = Uuids.of(0x110D);
  private static final int A2DP_VERSION = 0x0103;
  private static final int PLAYER = 0x0001;
  private static final int SPEAKER = 0x0002;
  private static final int RENDERING = 1 << 18;
  private static final int CAPTURING = 1 << 19;
  private static final int AUDIO = 1 << 21;

  /** What the adapter's listeners have been told of a device's stream. */
  private record Shown(boolean streaming, String codec, PcmFormat format) {}

  private final ProfileContext context;
  private final Role role;
  private final Avdtp avdtp;
  private final @Kept Map<Address, Shown> connected = new LinkedHashMap<>();

  protected RunningRole(ProfileContext context, Role role) {
    this.context = context;
    this.role = role;
    avdtp = context.shared(Avdtp.class, Avdtp::new);
  }

  /** Offers the role to devices. */
  public final RunningProfile start() {
    boolean source = role == Role.SOURCE;
    context.addRecord(
        ServiceRecord.of(source ? "Audio Source" : "Audio Sink", role.serviceClass())
            .withL2cap(
                Signalling.ENDPOINT.place(),
                DataElement.sequence(
                    new DataElement.Uuid(Signalling.PROTOCOL), DataElement.u16(Signalling.VERSION)))
            .withProfile(ADVANCED_AUDIO, A2DP_VERSION)
            .with(ServiceRecord.SUPPORTED_FEATURES, DataElement.u16(source ? PLAYER : SPEAKER)));
    context.addServiceClassBits(AUDIO | (source ? CAPTURING : RENDERING));
    avdtp.add(role, this);
    return context.keep(role.profile(), this);
  }

  /** The stream's state, configuration, codec or delay may have changed. */
  protected abstract void changed(MediaStream stream);

  /** The device is no longer connected in this role. */
  protected void left(Address device) {}

  /** As the source: changes a connected device's stream, and then calls {@link #remember}. */
  protected final CompletableFuture<Void> changeCodec(Address device, CodecPreference preference) {
    return avdtp.changeCodec(device, preference);
  }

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
    List.copyOf(connected.keySet()).forEach(this::disconnected);
  }

  /** The role has stopped, and hears no more of its streams. */
  protected abstract void stopped();

  @Override
  public final Map<String, Object> dump() {
    return Map.of("devices", avdtp.dump(role));
  }

  @Override
  public final Optional<BluetoothException> refusal(Address device) {
    return context.refusal(device);
  }

  @Override
  public final void announce(MediaStream stream) {
    changed(stream);
    if (!stream.isConnected()) {
      return;
    }
    Address device = stream.device();
    Shown now = new Shown(stream.isStreaming(), stream.codecName(), stream.format());
    Shown before = connected.put(device, now);
    if (before == null) {
      context.setConnected(device, true);
    }
    if (before == null
        || !before.codec().equals(now.codec())
        || !before.format().equals(now.format())) {
      context.emit(withCodec(event("codec", device), now));
    }
    if (!now.equals(before)) {
      String state = now.streaming() ? "streaming" : "open";
      context.emit(withCodec(event("stream", device).with("state", state), now));
    }
  }

  @Override
  public final void disconnected(Address device) {
    if (connected.remove(device) != null) {
      context.setConnected(device, false);
      context.emit(event("stream", device).with("state", "closed"));
      left(device);
    }
  }

  private Event event(String type, Address device) {
    return Event.of(type, device).with("profile", role.profile());
  }

  private static Event withCodec(Event event, Shown shown) {
    return event
        .with("codec", shown.codec())
        .with("rate", shown.format().sampleRate())
        .with("channels", shown.format().channels());
  }
}

package bt.profile.avrcp.session;

import bt.api.Address;
import bt.api.Alarm;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.Uuids;
import bt.api.io.ByteReader;
import bt.api.profile.ProfileContext;
import bt.api.sdp.ServiceRecord;
import bt.api.state.Kept;
import bt.api.state.Restorable;
import bt.profile.avrcp.support.Log;
import bt.profile.avrcp.transaction.Requester;
import bt.profile.avrcp.transaction.Retry;
import bt.profile.avrcp.wire.AvctpMessage;
import bt.profile.avrcp.wire.EventId;
import bt.profile.avrcp.wire.Pdu;
import bt.profile.avrcp.wire.PduType;
import java.time.Duration;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What a device can do, by its SDP records, its quirks and its answer to GetCapabilities. */
public final class PeerFeatures implements Restorable {
  /** An answer that waits for the version must still come within AVRCP's second. */
  private static final Duration VERSION_WAIT = Duration.ofMillis(700);

  private static final int UNKNOWN = 0;
  private static final int VERSION_1_3 = 0x0103;
  private static final UUID REMOTE_CONTROL = Uuids.of(AvctpMessage.REMOTE_CONTROL);

  private final ProfileContext context;
  private final Address device;
  private final Requester requester;
  private final @Kept Retry retry;
  private final CompletableFuture<Void> versionSettled = new CompletableFuture<>();
  private final @Kept Alarm versionTimer;
  private final Runnable learnt;
  private @Kept boolean searching;

  /** Whether our GetCapabilities is to be sent or answered. */
  private @Kept boolean asking;

  private @Kept int version = UNKNOWN;
  private @Kept Set<EventId> events = Set.of();
  private boolean closed;

  PeerFeatures(ProfileContext context, Address device, Requester requester, Runnable learnt) {
    this.context = context;
    this.device = device;
    this.requester = requester;
    this.retry = new Retry(context.scheduler(), this::askForEvents);
    this.learnt = learnt;
    this.versionTimer = new Alarm(context.scheduler(), () -> versionSettled.complete(null));
  }

  /** Completes when the version is known or no longer worth waiting for. */
  CompletableFuture<Void> versionSettled() {
    return versionSettled;
  }

  /** Completes once the version has settled, or fails as unsupported if there is an obstacle. */
  public CompletableFuture<Void> require(Function<PeerFeatures, Optional<String>> obstacle) {
    return versionSettled.thenRun(
        () -> {
          Optional<String> cause = obstacle.apply(this);
          if (cause.isPresent()) {
            throw new BluetoothException(Reason.UNSUPPORTED, cause.get());
          }
        });
  }

  /** Why absolute volume must not be used with this device, if so. */
  public Optional<String> volumeObstacle() {
    return quirk("no-absolute-volume").or(() -> tooOldFor("absolute volume"));
  }

  /** Why browsing, and the commands and events that came with it, must not be used, if so. */
  public Optional<String> browsingObstacle() {
    return tooOldFor("browsing");
  }

  /** The events that the device has offered so far, and that may be used. */
  public Set<EventId> events() {
    return usable(events.stream());
  }

  /** Those of the events that no obstacle rules out, in their order. */
  Set<EventId> usable(Stream<EventId> wanted) {
    return wanted
        .filter(event -> event.isOld() || browsingObstacle().isEmpty())
        .filter(event -> event != EventId.VOLUME || volumeObstacle().isEmpty())
        .collect(Collectors.toCollection(() -> EnumSet.noneOf(EventId.class)));
  }

  public void learn() {
    versionTimer.set(VERSION_WAIT);
    askOnceVersionSettles();
    search();
  }

  @Override
  public void restored() {
    if (!versionTimer.isSet()) {
      versionSettled.complete(null);
    }
    if (asking) {
      askOnceVersionSettles();
    }
    if (searching) {
      search();
    }
  }

  private void askOnceVersionSettles() {
    asking = true;
    versionSettled.thenRun(() -> context.execute(this::askForEvents));
  }

  private void search() {
    searching = true;
    context
        .searchRecords(device, REMOTE_CONTROL)
        .whenComplete(
            (records, failure) -> {
              searching = false;
              if (failure == null) {
                version = newestVersion(records);
              } else {
                Log.debug("read the AVRCP records of " + device, failure);
              }
              versionTimer.cancel();
              versionSettled.complete(null);
              learnt.run();
            });
  }

  void close() {
    closed = true;
    versionTimer.cancel();
    retry.cancel();
    context.execute(() -> versionSettled.complete(null));
  }

  Map<String, Object> dump() {
    return Map.of(
        "version", versionName(),
        "events", events.stream().map(EventId::name).toList());
  }

  private void askForEvents() {
    asking = !closed && (version == UNKNOWN || version >= VERSION_1_3);
    if (!asking) {
      return;
    }
    requester
        .ask(PduType.GET_CAPABILITIES, PeerFeatures::readEvents, (byte) Pdu.CAPABILITY_EVENTS)
        .whenComplete(
            (offered, failure) -> {
              asking = false;
              if (failure != null) {
                Log.debug("ask " + device + " for its notifications", failure);
                retry.after(failure);
              } else if (offered.isEmpty()) {
                // BlueZ offers nothing until it has read our records.
                retry.later();
              } else {
                events = offered;
                learnt.run();
              }
            });
  }

  private Optional<String> tooOldFor(String feature) {
    String cause = "it has AVRCP " + versionName() + ", and " + feature + " came with 1.4";
    boolean old = version != UNKNOWN && version <= VERSION_1_3;
    return quirk("avrcp-1.3").or(() -> old ? Optional.of(cause) : Optional.empty());
  }

  private Optional<String> quirk(String name) {
    return context.hasQuirk(device, name)
        ? Optional.of("the quirk list gives it " + name)
        : Optional.empty();
  }

  private String versionName() {
    return version == UNKNOWN ? "unknown" : (version >> 8) + "." + (version & 0xFF);
  }

  /** Devices often give their lesser role an older version. */
  private static int newestVersion(List<ServiceRecord> records) {
    return records.stream()
        .mapToInt(record -> record.profileVersion(REMOTE_CONTROL).orElse(UNKNOWN))
        .max()
        .orElse(UNKNOWN);
  }

  private static Set<EventId> readEvents(ByteReader in) {
    in.skip(1);
    Set<EventId> offered = EnumSet.noneOf(EventId.class);
    for (int count = in.u8(); count > 0; count--) {
      EventId.of(in.u8()).ifPresent(offered::add);
    }
    return offered;
  }
}

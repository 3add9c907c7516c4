package bt.profile.avrcp.session;

import bt.api.Address;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.profile.ProfileContext;
import bt.api.sdp.ServiceRecord;
import bt.profile.avrcp.wire.EventId;
import bt.profile.avrcp.wire.Pdu;
import bt.profile.avrcp.wire.PduType;
import java.time.Duration;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** What a device can do, by its SDP records, its quirks and its answer to GetCapabilities. */
public final class Peer {
  /** An answer that waits for the version must still come within AVRCP's second. */
  private static final Duration VERSION_WAIT = Duration.ofMillis(700);

  private static final int UNKNOWN = 0;

  private final ProfileContext context;
  private final Address device;
  private final Requester requester;
  private final Retry retry;
  private final CompletableFuture<Void> versionSettled = new CompletableFuture<>();
  private final Countdown versionTimer;
  private final Consumer<Set<EventId>> offers;
  private final Runnable versionRead;
  private boolean searching;

  /** Whether our GetCapabilities is to be sent or answered. */
  private boolean asking;

  private int version = UNKNOWN;
  private @Nullable Set<EventId> events;
  private boolean closed;

  Peer(
      ProfileContext context,
      Address device,
      Requester requester,
      Consumer<Set<EventId>> offers,
      Runnable versionRead) {
    this.versionRead = versionRead;
    this.context = context;
    this.device = device;
    this.requester = requester;
    this.retry = new Retry(context.scheduler(), this::askForEvents);
    this.offers = offers;
    this.versionTimer = new Countdown(context.scheduler(), () -> versionSettled.complete(null));
  }

  /** Completes when the version is known or no longer worth waiting for. */
  public CompletableFuture<Void> versionSettled() {
    return versionSettled;
  }

  /** Why absolute volume must not be used with this device, if so. */
  public Optional<String> volumeObstacle() {
    return quirk("no-absolute-volume").or(() -> tooOldFor("absolute volume"));
  }

  /** Why browsing, and the commands and events that came with it, must not be used, if so. */
  public Optional<String> browsingObstacle() {
    return tooOldFor("browsing");
  }

  void learn() {
    versionTimer.start(VERSION_WAIT);
    askOnceVersionSettles();
    search();
  }

  boolean isSearching() {
    return searching;
  }

  void save(ByteWriter out) {
    out.u16(version);
    versionTimer.save(out);
    retry.save(out);
    Saved.events(out, events().orElse(Set.of()));
    Saved.flag(out, asking);
    Saved.flag(out, searching);
  }

  void restore(ByteReader in) {
    version = in.u16();
    versionTimer.restore(in);
    if (!versionTimer.isRunning()) {
      versionSettled.complete(null);
    }
    retry.restore(in);
    Set<EventId> offered = Saved.events(in);
    events = offered.isEmpty() ? null : offered;
    if (Saved.flag(in)) {
      askOnceVersionSettles();
    }
    if (Saved.flag(in)) {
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
        .searchRecords(device, Records.REMOTE_CONTROL)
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
              versionRead.run();
            });
  }

  Optional<Set<EventId>> events() {
    return Optional.ofNullable(events);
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
        "events", events().orElse(Set.of()).stream().map(EventId::name).toList());
  }

  private void askForEvents() {
    asking = !closed && (version == UNKNOWN || version >= Records.VERSION_1_3);
    if (!asking) {
      return;
    }
    requester
        .ask(PduType.GET_CAPABILITIES, Peer::readEvents, (byte) Pdu.CAPABILITY_EVENTS)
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
                offers.accept(offered);
              }
            });
  }

  private Optional<String> tooOldFor(String feature) {
    return quirk("avrcp-1.3")
        .or(
            () ->
                version != UNKNOWN && version <= Records.VERSION_1_3
                    ? Optional.of(
                        "it has AVRCP " + versionName() + ", and " + feature + " came with 1.4")
                    : Optional.empty());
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
        .mapToInt(record -> record.profileVersion(Records.REMOTE_CONTROL).orElse(UNKNOWN))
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

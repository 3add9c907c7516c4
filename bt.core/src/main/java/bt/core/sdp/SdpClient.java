package bt.core.sdp;

import bt.api.Address;
import bt.api.SecurityLevel;
import bt.api.Uuids;
import bt.api.sdp.ServiceRecord;
import bt.core.l2cap.L2cap;
import bt.core.l2cap.L2capChannel;
import bt.core.link.Controller;
import bt.core.runtime.Futures;
import bt.core.runtime.Turns;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;

/** Reads other devices' records. It belongs to the stack thread. */
public final class SdpClient {
  static final Duration LIMIT = Duration.ofSeconds(20);

  /** They are kept, in memory and on disk, and an answer has room for 20,000. */
  public static final int CLASS_LIMIT = 128;

  /** Every service that can be connected to mentions it, also those outside the browse group. */
  private static final UUID L2CAP = Uuids.of(0x0100);

  private final Controller controller;
  private final L2cap l2cap;

  /** Small devices take one SDP channel at a time. */
  private final Map<Address, Turns> turns = new HashMap<>();

  public SdpClient(Controller controller, L2cap l2cap) {
    this.controller = controller;
    this.l2cap = l2cap;
  }

  /** The device's records that mention the UUID. */
  public CompletableFuture<List<ServiceRecord>> search(Address device, UUID uuid) {
    turns.values().removeIf(Turns::isIdle);
    return turns
        .computeIfAbsent(device, unused -> new Turns(controller.stack()))
        .take(() -> searchNow(device, uuid));
  }

  /** Reads the device's service classes, and stores them. */
  public CompletableFuture<Set<UUID>> refreshUuids(Address device) {
    return search(device, L2CAP)
        .thenApply(
            records -> {
              Set<UUID> uuids =
                  records.stream()
                      .flatMap(record -> record.serviceClasses().stream())
                      .distinct()
                      .limit(CLASS_LIMIT)
                      .collect(Collectors.toSet());
              controller.device(device).setUuids(uuids);
              return uuids;
            });
  }

  private CompletableFuture<List<ServiceRecord>> searchNow(Address device, UUID uuid) {
    CompletableFuture<List<ServiceRecord>> result = new CompletableFuture<>();
    L2capChannel.Acceptor asker =
        channel -> {
          SdpSearch search = new SdpSearch(uuid, channel::send);
          Futures.settled(controller.stack().deadline(search.result, LIMIT, "its SDP records"))
              .thenRun(channel::close);
          Futures.forward(search.result, result, controller.stack());
          search.start();
          return search;
        };
    Futures.onFailure(
        l2cap.connect(device, new L2cap.Service(SdpPdu.PSM, SdpPdu.MTU, SecurityLevel.OPEN, asker)),
        result::completeExceptionally);
    return result;
  }
}

package bt.core.l2cap;

import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.core.link.Link;
import bt.core.runtime.Futures;
import bt.hci.packet.LeTiming;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import java.util.function.IntFunction;

/**
 * Opens credit based channels on one LE link, and carries requests for new timing (4.20 to 4.24).
 */
final class LeSignals {
  private static final int SUCCESS = 0x0000;
  private static final int PSM_NOT_SUPPORTED = 0x0002;
  private static final int NO_RESOURCES = 0x0004;
  private static final int INSUFFICIENT_AUTHENTICATION = 0x0005;
  private static final int INSUFFICIENT_AUTHORIZATION = 0x0006;
  private static final int KEY_TOO_SHORT = 0x0007;
  private static final int INSUFFICIENT_ENCRYPTION = 0x0008;
  private static final int INVALID_SOURCE = 0x0009;
  private static final int SOURCE_TAKEN = 0x000A;
  private static final int UNACCEPTABLE_PARAMETERS = 0x000B;
  private static final int TIMING_REJECTED = 0x0001;

  private final L2capLink owner;
  private final IntFunction<Optional<L2cap.LeService>> services;

  LeSignals(
      L2capLink owner,
      IntFunction<Optional<L2cap.LeService>> services,
      BiConsumer<Link, LeTiming> timingRequested) {
    this.owner = owner;
    this.services = services;
    owner.signaller.serve(Signal.LE_CONNECTION_REQUEST, this::connectionRequested);
    owner.signaller.serve(
        Signal.FLOW_CONTROL_CREDIT, (request, in) -> creditsGiven(in.u16(), in.u16()));
    // A peripheral must reject this request as unknown.
    if (owner.link.isCentral()) {
      owner.signaller.serve(
          Signal.PARAMETER_UPDATE_REQUEST,
          (request, in) -> {
            LeTiming timing = LeTiming.read(in);
            request.respond(
                ByteWriter.littleEndian().u16(timing.isValid() ? SUCCESS : TIMING_REJECTED));
            if (timing.isValid()) {
              timingRequested.accept(owner.link, timing);
            }
          });
    }
  }

  CompletableFuture<Void> requestTiming(LeTiming timing) {
    CompletableFuture<Void> result = new CompletableFuture<>();
    owner.signaller.request(
        Signal.PARAMETER_UPDATE_REQUEST,
        timing.write(ByteWriter.littleEndian()),
        response -> {
          if (response.u16() == SUCCESS) {
            result.complete(null);
          } else {
            result.completeExceptionally(
                new BluetoothException(Reason.REFUSED, "the central rejected the timing"));
          }
          return true;
        },
        result::completeExceptionally);
    return result;
  }

  CompletableFuture<L2capChannel> connect(L2cap.LeService service) {
    Optional<CreditChannel> added = add(service);
    if (added.isEmpty()) {
      return Futures.failed(Reason.BUSY, "the link has no room for another channel");
    }
    CreditChannel channel = added.get();
    channel.request(
        Signal.LE_CONNECTION_REQUEST,
        describe(ByteWriter.littleEndian().u16(service.psm()), channel),
        response -> connectionAnswered(channel, service, response),
        channel::disconnect);
    return channel.opened;
  }

  private Optional<CreditChannel> add(L2cap.LeService service) {
    return owner.add(id -> new CreditChannel(owner, id, service.psm(), service.mtu()));
  }

  private static ByteWriter describe(ByteWriter out, CreditChannel channel) {
    return out.u16(channel.localId)
        .u16(channel.localMtu)
        .u16(CreditChannel.LOCAL_MPS)
        .u16(CreditChannel.WINDOW);
  }

  private boolean connectionAnswered(
      CreditChannel channel, L2cap.LeService service, ByteReader in) {
    int remoteId = in.u16();
    int mtu = in.u16();
    int mps = in.u16();
    int credits = in.u16();
    int result = in.u16();

    if (result != SUCCESS) {
      channel.end(
          new BluetoothException(
              result == PSM_NOT_SUPPORTED ? Reason.UNSUPPORTED : Reason.REFUSED,
              "the device refused the channel: " + refusal(result)));
    } else if (check(remoteId, mtu, mps) == SUCCESS) {
      channel.establish(remoteId, mtu, mps, credits, service.acceptor());
    } else {
      channel.remoteId =
          remoteId < L2capLink.FIRST_DYNAMIC_ID || owner.hasRemote(remoteId) ? 0 : remoteId;
      channel.disconnect(
          new BluetoothException(
              Reason.FAILED, "the device accepted the channel with invalid values"));
    }
    return true;
  }

  private void connectionRequested(Signaller.Request request, ByteReader in) {
    Optional<L2cap.LeService> service = services.apply(in.u16());
    int remoteId = in.u16();
    int mtu = in.u16();
    int mps = in.u16();
    int credits = in.u16();
    int result = service.map(this::checkSecurity).orElse(PSM_NOT_SUPPORTED);
    result = result == SUCCESS ? check(remoteId, mtu, mps) : result;
    Optional<CreditChannel> channel =
        result == SUCCESS ? service.flatMap(this::add) : Optional.empty();
    if (channel.isEmpty()) {
      owner.count("l2cap.refused");
      request.respond(
          ByteWriter.littleEndian().zeros(8).u16(result == SUCCESS ? NO_RESOURCES : result));
      return;
    }
    request.respond(describe(ByteWriter.littleEndian(), channel.get()).u16(SUCCESS));
    channel.get().establish(remoteId, mtu, mps, credits, service.orElseThrow().acceptor());
  }

  /** Core 5.4, Vol 3, Part C, 10.3.1: the result tells the peer whether to encrypt or to pair. */
  private int checkSecurity(L2cap.LeService service) {
    Link link = owner.link;
    if (owner.turnAway(service.acceptor()).isPresent()) {
      return INSUFFICIENT_AUTHORIZATION;
    }
    if (link.security().level().meets(service.level())) {
      return SUCCESS;
    }
    return !link.isEncrypted()
            && owner.controller.devices().get(link.address()).leBond().isPresent()
        ? INSUFFICIENT_ENCRYPTION
        : INSUFFICIENT_AUTHENTICATION;
  }

  private int check(int remoteId, int mtu, int mps) {
    if (remoteId < L2capLink.FIRST_DYNAMIC_ID || remoteId > L2capLink.LAST_DYNAMIC_ID) {
      return INVALID_SOURCE;
    }
    return owner.hasRemote(remoteId)
        ? SOURCE_TAKEN
        : CreditChannel.acceptable(mtu, mps) ? SUCCESS : UNACCEPTABLE_PARAMETERS;
  }

  private void creditsGiven(int remoteId, int credits) {
    for (DynamicChannel each : owner.dynamic()) {
      if (each.remoteId == remoteId && each instanceof CreditChannel channel && channel.isOpen()) {
        channel.addCredits(credits);
      }
    }
  }

  private static String refusal(int result) {
    return switch (result) {
      case PSM_NOT_SUPPORTED -> "PSM not supported";
      case NO_RESOURCES -> "no resources";
      case INSUFFICIENT_AUTHENTICATION -> "insufficient authentication";
      case INSUFFICIENT_AUTHORIZATION -> "insufficient authorization";
      case KEY_TOO_SHORT -> "the encryption key is too short";
      case INSUFFICIENT_ENCRYPTION -> "insufficient encryption";
      case UNACCEPTABLE_PARAMETERS -> "unacceptable parameters";
      default -> "result 0x%04X".formatted(result);
    };
  }
}

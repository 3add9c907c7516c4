package bt.core.l2cap;

import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.core.link.ClassicSecurity;
import bt.core.runtime.Futures;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntFunction;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** Opens channels on one Classic link, and answers the peer's other signals (4.2 to 4.11). */
final class ClassicSignals {
  private static final int SUCCESS = 0x0000;
  private static final int PENDING = 0x0001;
  private static final int PSM_NOT_SUPPORTED = 0x0002;
  private static final int SECURITY_BLOCK = 0x0003;
  private static final int NO_RESOURCES = 0x0004;
  private static final int INVALID_SOURCE = 0x0006;
  private static final int SOURCE_TAKEN = 0x0007;
  private static final int NO_INFORMATION = 0x0000;
  private static final int AUTHENTICATION_PENDING = 0x0001;

  private static final int EXTENDED_FEATURES = 0x0002;
  private static final int FIXED_CHANNELS = 0x0003;
  private static final int FEATURE_RETRANSMISSION = 0x08;
  private static final int FEATURE_FCS_OPTION = 0x20;
  private static final int FEATURE_FIXED_CHANNELS = 0x80;
  private static final int NOT_SUPPORTED = 0x0001;

  private final L2capLink owner;
  private final IntFunction<Optional<L2cap.Service>> services;
  private final ClassicSecurity security;
  private @Nullable CompletableFuture<Long> peerFeatures;

  /** Requests that wait for encryption or for the peer's features, withdrawn ones included. */
  private int admitting;

  ClassicSignals(
      L2capLink owner, IntFunction<Optional<L2cap.Service>> services, ClassicSecurity security) {
    this.owner = owner;
    this.services = services;
    this.security = security;
    owner.signaller.serve(Signal.CONNECTION_REQUEST, this::connectionRequested);
    owner.signaller.serve(Signal.CONFIGURATION_REQUEST, this::configurationRequested);
    owner.signaller.serve(
        Signal.ECHO_REQUEST,
        (request, in) -> request.respond(ByteWriter.littleEndian().bytes(in.rest())));
    owner.signaller.serve(
        Signal.INFORMATION_REQUEST, (request, in) -> request.respond(information(in.u16())));
  }

  CompletableFuture<L2capChannel> connect(L2cap.Service service) {
    return supportsModeOf(service)
        .thenCompose(
            supported ->
                supported
                    ? request(service)
                    : Futures.failed(
                        Reason.UNSUPPORTED,
                        "the device lacks L2CAP's enhanced retransmission mode"));
  }

  private CompletableFuture<L2capChannel> request(L2cap.Service service) {
    Optional<ClassicChannel> added = add(service);
    if (added.isEmpty()) {
      return Futures.failed(Reason.BUSY, "the link has no room for another channel");
    }
    ClassicChannel channel = added.get();
    channel.request(
        Signal.CONNECTION_REQUEST,
        ByteWriter.littleEndian().u16(service.psm()).u16(channel.localId),
        response -> connectionAnswered(channel, response),
        channel::disconnect);
    return channel.opened;
  }

  /** A device that does not say has none. */
  CompletableFuture<Long> askFixedChannels() {
    return ask(FIXED_CHANNELS, ByteReader::u64).exceptionally(failure -> 0L);
  }

  /** No mode but basic may be proposed to a peer that has not said that it has it (5.4). */
  private CompletableFuture<Boolean> supportsModeOf(L2cap.Service service) {
    if (!service.reliable()) {
      return CompletableFuture.completedFuture(true);
    }
    if (peerFeatures == null || peerFeatures.isCompletedExceptionally()) {
      peerFeatures = ask(EXTENDED_FEATURES, ByteReader::u32);
    }
    return peerFeatures.thenApply(features -> (features & FEATURE_RETRANSMISSION) != 0);
  }

  /** Asks for a mask. One that the peer will not give is empty. */
  private CompletableFuture<Long> ask(int type, ToLongFunction<ByteReader> read) {
    CompletableFuture<Long> mask = new CompletableFuture<>();
    owner.signaller.request(
        Signal.INFORMATION_REQUEST,
        ByteWriter.littleEndian().u16(type),
        response -> {
          mask.complete(
              response.u16() == type && response.u16() == SUCCESS
                  ? read.applyAsLong(response)
                  : 0L);
          return true;
        },
        failure -> {
          if (failure.reason() == Reason.REFUSED) {
            mask.complete(0L);
          } else {
            mask.completeExceptionally(failure);
          }
        });
    return mask;
  }

  private Optional<ClassicChannel> add(L2cap.Service service) {
    return owner.add(
        id ->
            service.reliable()
                ? new ReliableChannel(owner, id, service)
                : new ClassicChannel(owner, id, service, ModeOption.BASIC));
  }

  private boolean connectionAnswered(ClassicChannel channel, ByteReader in) {
    int remoteId = in.u16();
    in.skip(2);
    int result = in.u16();
    if (result == SUCCESS && remoteId >= L2capLink.FIRST_DYNAMIC_ID && !owner.hasRemote(remoteId)) {
      channel.remoteId = remoteId;
      channel.configure();
    } else if (result != PENDING) {
      channel.end(
          new BluetoothException(
              result == PSM_NOT_SUPPORTED ? Reason.UNSUPPORTED : Reason.REFUSED,
              "the device refused the channel: " + refusal(result)));
    }
    return result != PENDING;
  }

  private static String refusal(int result) {
    return switch (result) {
      case SUCCESS -> "it gave an invalid channel id";
      case PSM_NOT_SUPPORTED -> "PSM not supported";
      case SECURITY_BLOCK -> "security block";
      case NO_RESOURCES -> "no resources";
      default -> "result 0x%04X".formatted(result);
    };
  }

  private void connectionRequested(Signaller.Request request, ByteReader in) {
    int psm = in.u16();
    int remoteId = in.u16();
    Optional<L2cap.Service> service = services.apply(psm);
    if (service.isEmpty()) {
      refuse(request, remoteId, PSM_NOT_SUPPORTED);
    } else if (remoteId < L2capLink.FIRST_DYNAMIC_ID) {
      refuse(request, remoteId, INVALID_SOURCE);
    } else if (owner.hasRemote(remoteId)) {
      refuse(request, remoteId, SOURCE_TAKEN);
    } else if (admitting >= L2capLink.CHANNEL_LIMIT) {
      refuse(request, remoteId, NO_RESOURCES);
    } else {
      Optional<BluetoothException> refusal = owner.turnAway(service.get().acceptor());
      if (refusal.isPresent()) {
        refuse(
            request,
            remoteId,
            refusal.get().reason() == Reason.BUSY ? NO_RESOURCES : SECURITY_BLOCK);
        return;
      }
      add(service.get())
          .ifPresentOrElse(
              channel -> admit(request, channel, remoteId, service.get()),
              () -> refuse(request, remoteId, NO_RESOURCES));
    }
  }

  private void admit(
      Signaller.Request request, ClassicChannel channel, int remoteId, L2cap.Service service) {
    channel.remoteId = remoteId;
    CompletableFuture<Void> secured = security.secure(owner.link, service.level());
    CompletableFuture<Boolean> usable =
        secured.thenCompose(unused -> supportsModeOf(service).exceptionally(failure -> false));
    if (!usable.isDone()) {
      request.respond(
          response(channel.localId, remoteId, PENDING)
              .u16(secured.isDone() ? NO_INFORMATION : AUTHENTICATION_PENDING));
    }
    admitting++;
    usable.whenComplete(
        (supported, failure) -> {
          admitting--;
          if (channel.hasEnded()) {
            return;
          }
          if (failure == null
              && supported
              && services.apply(service.psm()).equals(Optional.of(service))) {
            request.respond(response(channel.localId, remoteId, SUCCESS).u16(0));
            channel.configure();
          } else {
            refuse(request, remoteId, failure == null ? PSM_NOT_SUPPORTED : SECURITY_BLOCK);
            channel.end(new BluetoothException(Reason.REFUSED, "refused"));
          }
        });
  }

  private void refuse(Signaller.Request request, int remoteId, int result) {
    owner.count("l2cap.refused");
    request.respond(response(0, remoteId, result).u16(0));
  }

  private static ByteWriter response(int localId, int remoteId, int result) {
    return ByteWriter.littleEndian().u16(localId).u16(remoteId).u16(result);
  }

  private void configurationRequested(Signaller.Request request, ByteReader in) {
    int localId = in.u16();
    int flags = in.u16();
    if (owner.channel(localId) instanceof ClassicChannel channel && channel.isConfigurable()) {
      channel.configurationRequested(request, flags, in.rest());
    } else {
      request.rejectChannel(localId, 0);
    }
  }

  private ByteWriter information(int type) {
    ByteWriter out = ByteWriter.littleEndian().u16(type);
    return switch (type) {
      case EXTENDED_FEATURES ->
          out.u16(SUCCESS)
              .u32(FEATURE_RETRANSMISSION | FEATURE_FCS_OPTION | FEATURE_FIXED_CHANNELS);
      case FIXED_CHANNELS -> out.u16(SUCCESS).u64(owner.fixedChannelMask());
      default -> out.u16(NOT_SUPPORTED);
    };
  }
}

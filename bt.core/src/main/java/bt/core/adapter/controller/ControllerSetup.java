package bt.core.adapter.controller;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import bt.api.Bearer;
import bt.api.BluetoothException;
import bt.core.device.ControllerInfo;
import bt.core.device.ControllerInfo.Feature;
import bt.core.device.ControllerInfo.OptionalCommand;
import bt.core.runtime.Futures;
import bt.hci.host.AclBuffers;
import bt.hci.host.Hci;
import bt.hci.packet.Baseband;
import bt.hci.packet.HciCommand;
import bt.hci.packet.HciException;
import bt.hci.packet.Informational;
import bt.hci.packet.Informational.Buffers;
import bt.hci.packet.LinkControl;
import bt.hci.packet.Status;
import bt.hci.transport.Uart;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;

/** The commands that take a controller from reset to ready (Core 5.4, Vol 4, Part E, 7). */
public final class ControllerSetup {
  /** The mask after a reset, without the reserved bits, and the Simple Pairing events. */
  private static final long EVENTS = 0x1DBF_F807_FFFB_FFFFL;

  private static final long LE_META_EVENT = 1L << 61;

  /** The lowest usual rate that carries SBC's 328 kbit/s, at ten bits a byte, with its headers. */
  private static final int STEREO_BAUD = 460_800;

  private static final Logger LOG = System.getLogger(ControllerSetup.class.getName());

  /** One thing that a change of power waits for. */
  public interface Step extends Supplier<CompletableFuture<?>> {}

  /** A controller's identity, and its ACL buffers for each bearer that it has. */
  public record Found(ControllerInfo info, Map<Bearer, AclBuffers> buffers) {}

  private ControllerSetup() {}

  /** Resets the controller and reads what it is. */
  public static CompletableFuture<Found> probe(Hci hci) {
    return hci.send(Baseband.RESET)
        .thenCompose(unused -> identify(hci))
        .thenCompose(
            info -> {
              hci.uart().ifPresent(uart -> reportBaud(uart, info));
              return readBuffers(hci, info).thenApply(buffers -> new Found(info, buffers));
            });
  }

  /** What both bearers need. */
  public static List<Step> commonSteps(Hci hci, Supplier<ControllerInfo> found) {
    return List.of(
        () ->
            hci.send(
                Baseband.setEventMask(EVENTS | (found.get().has(Bearer.LE) ? LE_META_EVENT : 0))),
        () ->
            needsLeHostSupport(found.get())
                ? hci.send(Baseband.WRITE_LE_HOST_SUPPORT)
                : Futures.done());
  }

  /** The list is the caller's to add to. */
  public static List<Step> classicSteps(Hci hci, ControllerInfo info) {
    List<Step> steps = new ArrayList<>();
    if (!info.has(Bearer.CLASSIC)) {
      return steps;
    }
    if (info.has(Feature.SIMPLE_PAIRING)) {
      steps.add(() -> hci.send(Baseband.WRITE_SIMPLE_PAIRING_MODE));
      if (info.has(OptionalCommand.WRITE_SECURE_CONNECTIONS_HOST_SUPPORT)) {
        steps.add(optional(hci, Baseband.WRITE_SECURE_CONNECTIONS_HOST_SUPPORT));
      }
    }
    if (info.has(Feature.INQUIRY_RSSI) || info.has(Feature.EXTENDED_INQUIRY)) {
      steps.add(
          optional(hci, Baseband.writeInquiryMode(info.has(Feature.EXTENDED_INQUIRY) ? 2 : 1)));
    }
    if (info.has(OptionalCommand.WRITE_DEFAULT_LINK_POLICY)) {
      var policy =
          LinkControl.writeDefaultLinkPolicySettings(
              info.has(Feature.ROLE_SWITCH), info.has(Feature.SNIFF));
      steps.add(optional(hci, policy));
    }
    return steps;
  }

  private static void reportBaud(Uart uart, ControllerInfo info) {
    String rate = "the controller runs at " + uart.baud() + " baud";
    if (info.has(Bearer.CLASSIC) && uart.baud() < STEREO_BAUD) {
      LOG.log(
          Level.WARNING,
          rate + ", too slow for stereo audio; set it to " + STEREO_BAUD + " or more");
    } else if (uart.baud() != uart.likelyBauds().get(0)) {
      LOG.log(Level.INFO, rate);
    }
  }

  private static CompletableFuture<ControllerInfo> identify(Hci hci) {
    var version = hci.send(Informational.READ_LOCAL_VERSION_INFORMATION);
    var commands = hci.send(Informational.READ_LOCAL_SUPPORTED_COMMANDS);
    var features = hci.send(Informational.READ_LOCAL_SUPPORTED_FEATURES);
    var address = hci.send(Informational.READ_BD_ADDR);
    var leFeatures =
        features.thenCompose(
            bits ->
                Feature.LE.isIn(bits)
                    ? hci.send(Informational.LE_READ_LOCAL_SUPPORTED_FEATURES)
                    : completedFuture(0L));
    return CompletableFuture.allOf(version, commands, features, address, leFeatures)
        .thenApply(
            unused ->
                new ControllerInfo(
                    address.join(),
                    version.join(),
                    commands.join(),
                    features.join(),
                    leFeatures.join()));
  }

  private static CompletableFuture<Map<Bearer, AclBuffers>> readBuffers(
      Hci hci, ControllerInfo info) {
    Buffers none = new Buffers(0, 0);
    var le =
        info.has(Bearer.LE) ? hci.send(Informational.LE_READ_BUFFER_SIZE) : completedFuture(none);
    var common =
        le.thenCompose(
            own ->
                info.has(Bearer.CLASSIC) || !exist(own)
                    ? hci.send(Informational.READ_BUFFER_SIZE)
                    : completedFuture(none));
    return le.thenCombine(
        common,
        (own, shared) -> {
          if (!exist(shared) && (info.has(Bearer.CLASSIC) || !exist(own))) {
            throw new BluetoothException(
                BluetoothException.Reason.UNSUPPORTED,
                "the controller says that it has no data buffers");
          }
          AclBuffers pool = hci.buffers(shared.packetSize(), shared.count());
          Map<Bearer, AclBuffers> pools = new EnumMap<>(Bearer.class);
          pools.put(Bearer.CLASSIC, pool);
          pools.put(Bearer.LE, exist(own) ? hci.buffers(own.packetSize(), own.count()) : pool);
          pools.keySet().removeIf(bearer -> !info.has(bearer));
          return pools;
        });
  }

  private static boolean exist(Buffers buffers) {
    return buffers.packetSize() > 0 && buffers.count() > 0;
  }

  private static boolean needsLeHostSupport(ControllerInfo info) {
    return info.has(Bearer.LE)
        && info.has(Bearer.CLASSIC)
        && info.has(OptionalCommand.WRITE_LE_HOST_SUPPORT);
  }

  /** For what only improves things: some controllers refuse what they claim to have. */
  private static Step optional(Hci hci, HciCommand<Status> command) {
    return () ->
        hci.send(command)
            .exceptionallyCompose(
                failure ->
                    BluetoothException.from(failure) instanceof HciException
                        ? completedFuture(Status.SUCCESS)
                        : failedFuture(failure));
  }
}

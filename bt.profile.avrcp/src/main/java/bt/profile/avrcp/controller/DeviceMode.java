package bt.profile.avrcp.controller;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.io.ByteReader;
import bt.api.media.PlayMode;
import bt.api.state.Kept;
import bt.profile.avrcp.wire.EventId;
import bt.profile.avrcp.wire.PduType;
import bt.profile.avrcp.wire.Setting;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The repeat and shuffle of one device's player (AVRCP 1.6, 6.5). */
final class DeviceMode {
  private final Peer peer;
  private @Kept @Nullable PlayMode reported;

  DeviceMode(Peer peer) {
    this.peer = peer;
    peer.subscriptions().add(EventId.SETTINGS, Setting::readValues, this::notified);
  }

  CompletableFuture<PlayMode> read() {
    return settings().thenCompose(this::read);
  }

  /** Sends only what differs, once the player has said that it has those values. */
  CompletableFuture<Void> set(PlayMode wanted) {
    return settings()
        .thenCompose(known -> read(known).thenCompose(now -> change(known, now, wanted)));
  }

  private CompletableFuture<List<Setting>> settings() {
    return peer.ask(PduType.LIST_SETTINGS, Setting::readIds)
        .thenApply(
            known -> {
              if (known.isEmpty()) {
                throw unsupported("its player can neither repeat nor shuffle");
              }
              return known;
            });
  }

  private CompletableFuture<PlayMode> read(List<Setting> known) {
    return peer.ask(PduType.GET_SETTINGS, Setting::readValues, Setting.writeIds(known))
        .thenApply(values -> report(PlayMode.IN_ORDER, values));
  }

  private CompletableFuture<Void> change(List<Setting> known, PlayMode now, PlayMode wanted) {
    List<Setting> differing =
        Stream.of(Setting.values())
            .filter(setting -> setting.valueIn(now) != setting.valueIn(wanted))
            .toList();
    CompletableFuture<Void> checked = completedFuture(null);
    if (differing.isEmpty()) {
      return checked;
    }
    for (Setting setting : differing) {
      checked = checked.thenCompose(done -> check(known, setting, wanted));
    }
    byte[] values = Setting.writeValues(differing, wanted);
    return checked
        .thenCompose(done -> peer.ask(PduType.SET_SETTINGS, ByteReader::rest, values))
        .thenAccept(answer -> {});
  }

  private CompletableFuture<Void> check(List<Setting> known, Setting setting, PlayMode wanted) {
    String name = setting.name().toLowerCase(Locale.ROOT);
    if (!known.contains(setting)) {
      return failedFuture(unsupported("its player cannot " + name));
    }
    return peer.ask(PduType.LIST_SETTING_VALUES, Setting::readList, (byte) setting.id())
        .thenAccept(
            values -> {
              if (!values.contains(setting.valueIn(wanted))) {
                throw unsupported("its player cannot " + name + " in that way");
              }
            });
  }

  /** Some devices name only the setting that has changed. */
  private void notified(Map<Setting, Integer> values) {
    if (!values.isEmpty()) {
      report(reported == null ? PlayMode.IN_ORDER : reported, values);
    }
  }

  private PlayMode report(PlayMode base, Map<Setting, Integer> values) {
    PlayMode mode = Setting.applyAll(base, values);
    if (!mode.equals(reported)) {
      reported = mode;
      peer.tell((listener, device) -> listener.modeChanged(device, mode));
    }
    return mode;
  }

  private static BluetoothException unsupported(String cause) {
    return new BluetoothException(Reason.UNSUPPORTED, cause);
  }
}

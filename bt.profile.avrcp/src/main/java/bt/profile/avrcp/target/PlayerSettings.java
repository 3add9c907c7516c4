package bt.profile.avrcp.target;

import bt.api.io.ByteReader;
import bt.api.media.PlayMode;
import bt.profile.avrcp.wire.ErrorStatus;
import bt.profile.avrcp.wire.Rejection;
import bt.profile.avrcp.wire.Setting;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/**
 * Serves repeat and shuffle (AVRCP 1.6, 6.5). Cars ask once which settings there are, often before
 * anything plays, so both are always listed. A player that lacks them has them off for good.
 */
final class PlayerSettings {
  private static final List<Setting> ALL = List.of(Setting.values());

  private final LocalPlayer player;

  PlayerSettings(LocalPlayer player) {
    this.player = player;
  }

  byte[] list() {
    return Setting.writeIds(ALL);
  }

  byte[] listValues(ByteReader in) {
    return Setting.writeList(Setting.of(in.u8()).orElseThrow(PlayerSettings::invalid).offered());
  }

  byte[] all() {
    return Setting.writeValues(ALL, mode());
  }

  /** Settings that we lack are skipped, unless they are all that was asked for. */
  byte[] get(ByteReader in) {
    List<Setting> asked = Setting.readIds(in);
    if (asked.isEmpty()) {
      throw invalid();
    }
    return Setting.writeValues(asked, mode());
  }

  /** Values that we lack are skipped, unless they are all there is (AVRCP 1.6, 6.15.1). */
  CompletableFuture<byte[]> set(ByteReader in) {
    Map<Setting, Integer> values = Setting.readValues(in);
    values.entrySet().removeIf(entry -> !entry.getKey().offered().contains(entry.getValue()));
    PlayMode before = mode();
    PlayMode wanted = Setting.applyAll(before, values);
    if (values.isEmpty() || (player.mode().isEmpty() && !wanted.equals(before))) {
      throw invalid();
    }
    return player.setMode(wanted).thenApply(done -> new byte[0]);
  }

  private PlayMode mode() {
    return player.mode().orElse(PlayMode.IN_ORDER);
  }

  private static Rejection invalid() {
    return new Rejection(ErrorStatus.INVALID_PARAMETER);
  }
}

package bt.console.command.discovery;

import bt.api.Address;
import bt.api.Bearer;
import bt.api.io.Text;
import bt.console.command.Reports;
import bt.console.wire.Columns;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The latest from each device that a scan has heard, up to a limit. */
final class ScanTable {
  static final int LIMIT = 1024;

  private static final int WIDEST_NAME = 30;
  private static final int WIDEST_SUMMARY = 200;
  private static final String ROW = "%-17s  %-7s  %8s  %s  %s";

  /** Rows would never stand still if each decibel could reorder them. */
  private static final int RSSI_STEP = 10;

  private record Key(Address address, Bearer bearer) {}

  /** The one that has been silent longest comes first. */
  private final Map<Key, ScanResult> latest = new LinkedHashMap<>();

  /** Returns whether this is news: another device, or other data. */
  boolean add(ScanResult found) {
    Key key = new Key(found.address(), found.bearer());
    ScanResult before = latest.remove(key);
    latest.put(key, found);
    if (latest.size() > LIMIT) {
      latest.remove(latest.keySet().iterator().next());
    }
    return before == null || !before.saysTheSameAs(found);
  }

  int size() {
    return latest.size();
  }

  /** A heading and at most this many rows, the strongest signals first. Nothing if it is empty. */
  List<String> lines(int most) {
    List<ScanResult> rows =
        latest.values().stream()
            .sorted(
                Comparator.comparingInt(
                        (ScanResult found) -> -found.rssi().orElse(-128) / RSSI_STEP)
                    .thenComparing(ScanResult::address)
                    .thenComparing(ScanResult::bearer))
            .limit(most)
            .toList();
    int longest = rows.stream().mapToInt(found -> Columns.width(name(found))).reduce(4, Math::max);
    int width = Math.min(WIDEST_NAME, longest);
    List<String> lines = new ArrayList<>();
    if (!rows.isEmpty()) {
      lines.add(ROW.formatted("ADDRESS", "RADIO", "SIGNAL", Columns.fill("NAME", width), "OFFERS"));
    }
    rows.forEach(found -> lines.add(row(found, width)));
    return lines;
  }

  private static String row(ScanResult found, int nameWidth) {
    return ROW.formatted(
            found.address(),
            Reports.word(found.bearer()),
            found.strength(),
            Columns.fill(name(found), nameWidth),
            Columns.cut(found.summary(), WIDEST_SUMMARY))
        .stripTrailing();
  }

  private static String name(ScanResult found) {
    return Text.printable(found.name().orElse(""));
  }
}

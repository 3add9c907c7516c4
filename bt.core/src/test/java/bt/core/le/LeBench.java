package bt.core.le;

import static bt.core.bench.Bench.HANDLE_HEX;
import static bt.core.bench.Bench.LOCAL;

import bt.api.le.Advertisement;
import bt.api.le.ScanListener;
import bt.api.le.ScanReport;
import bt.core.bench.Bench;
import bt.core.link.MediaActivity;
import bt.hci.packet.LeAddress;
import bt.testkit.Hex;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;

/** Low Energy on the bench, with an application that scans and keeps what it hears. */
abstract class LeBench {
  static final long EXTENDED = 1L << 12;

  /** The sample IRK and address of Core 5.4, Vol 3, Part H, D.7. */
  static final byte[] SAMPLE_IRK = Hex.bytes("9b7d390aa610103405adc857a33402ec");

  static final String SAMPLE_PRIVATE_HEX = "aafb0d948170";

  final List<ScanReport> reports = new ArrayList<>();
  final ScanListener listener = (adapter, report) -> reports.add(report);
  @TempDir Path home;
  Bench bench;
  MediaActivity media;
  LowEnergy le;

  void start(long features) {
    bench = new Bench(home, features);
    media = new MediaActivity(bench.controller.stack(), () -> le.update());
    le =
        new LowEnergy(
            bench.controller,
            null,
            bench.links,
            bench.l2cap,
            new OwnIdentity(new LeAddress(LOCAL, false), SAMPLE_IRK),
            media);
    le.open();
    bench.settle();
    bench.chip.opcodes();
  }

  void wish(List<ScanListener> listeners, Advertisement... advertisements) {
    le.request(
        new LeRequests(
            listeners.stream().map(LeRequests.Scan::of).toList(),
            Stream.of(advertisements).map(LeRequests.Advert::of).toList()),
        false);
    bench.settle();
  }

  /** A legacy report; the address begins with its type. */
  void advertises(String type, String address, String data) {
    bench.event(
        0x3E, "02 01" + type + address + "%02x".formatted(Hex.bytes(data).length) + data + "c4");
  }

  void connected(boolean central, String address) {
    bench.event(
        0x3E, "01 00" + HANDLE_HEX + (central ? "00" : "01") + address + "2800 0000 f401 00");
  }
}

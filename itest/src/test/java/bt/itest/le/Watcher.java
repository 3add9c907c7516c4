package bt.itest.le;

import bt.api.Registration;
import bt.api.adapter.Adapter;
import bt.api.le.ScanFilter;
import bt.api.le.ScanListener;
import bt.api.le.ScanReport;
import bt.itest.harness.Node;
import bt.testkit.Await;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Supplier;

/** A scan listener that keeps its reports. */
final class Watcher implements ScanListener {
  private final ScanFilter filter;
  private final List<ScanReport> reports = new CopyOnWriteArrayList<>();
  private final Registration published;

  Watcher(Node node, ScanFilter filter) {
    this.filter = filter;
    published = node.publish(ScanListener.class, this);
  }

  /** Waits for a report with this name that has not come yet. */
  ScanReport awaitNext(String name) {
    int known = reports.size();
    Supplier<Optional<ScanReport>> next =
        () ->
            reports.stream().skip(known).filter(report -> nameIn(report).equals(name)).findFirst();
    Await.until(name + " is heard", () -> next.get().isPresent());
    return next.get().orElseThrow();
  }

  /** The names in all its reports. */
  List<String> names() {
    return reports.stream().map(Watcher::nameIn).distinct().toList();
  }

  void withdraw() {
    published.close();
  }

  @Override
  public ScanFilter filter() {
    return filter;
  }

  @Override
  public void found(Adapter adapter, ScanReport report) {
    reports.add(report);
  }

  private static String nameIn(ScanReport report) {
    return report.advertisement().name().orElse("");
  }
}

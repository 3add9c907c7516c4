package bt.core.le;

import bt.api.le.Advertisement;
import bt.api.le.AdvertisingData;
import bt.api.le.ScanFilter;
import bt.api.le.ScanListener;
import java.time.Duration;
import java.util.List;
import java.util.Objects;

/** What applications' services ask of LE, read off the stack thread. */
public record LeRequests(List<Scan> scans, List<Advert> adverts) {
  public static final LeRequests NONE = new LeRequests(List.of(), List.of());

  /** One listener's scan. */
  public record Scan(ScanListener listener, ScanFilter filter, boolean active) {
    public static Scan of(ScanListener listener) {
      return new Scan(listener, Objects.requireNonNull(listener.filter()), listener.isActive());
    }
  }

  /** One advertisement, as it was when it was read. */
  public record Advert(
      Advertisement owner,
      AdvertisingData data,
      AdvertisingData scanResponse,
      boolean connectable,
      Duration interval) {
    public static Advert of(Advertisement owner) {
      return new Advert(
          owner,
          Objects.requireNonNull(owner.data()),
          Objects.requireNonNull(owner.scanResponse()),
          owner.isConnectable(),
          Objects.requireNonNull(owner.interval()));
    }
  }
}

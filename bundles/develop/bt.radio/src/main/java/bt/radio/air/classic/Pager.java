package bt.radio.air.classic;

import bt.api.Address;
import bt.api.Registration;
import bt.radio.air.chip.Chip;
import bt.radio.air.chip.Signal;
import bt.radio.air.hci.Opcode;
import bt.radio.air.hci.Refusal;
import bt.radio.air.hci.Status;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import java.util.function.IntSupplier;

/** Pages devices until they listen or the page timeout passes. */
final class Pager {
  /** Why a device is paged. */
  enum Purpose {
    CONNECTION,
    NAME
  }

  private record Page(
      Address target, Registration timeout, Consumer<Chip> answered, IntConsumer failed) {}

  private final Chip chip;
  private final IntSupplier timeout;
  private final Map<Purpose, Page> pages = new LinkedHashMap<>();

  Pager(Chip chip) {
    this.chip = chip;
    timeout = chip.setting(Opcode.READ_PAGE_TIMEOUT, Opcode.WRITE_PAGE_TIMEOUT, 0x2000, 1, 0xFFFF);
    chip.when(Signal.SCAN_ENABLE_CHANGED, this::retry);
  }

  boolean isBusy() {
    return !pages.isEmpty();
  }

  /** One page for each purpose can wait at a time. */
  void page(Purpose purpose, Address target, Consumer<Chip> answered, IntConsumer failed) {
    Refusal.allowed(!pages.containsKey(purpose));
    Duration limit = Chip.SLOT.multipliedBy(timeout.getAsInt());
    Registration timer = chip.schedule(limit, () -> fail(purpose, target, Status.PAGE_TIMEOUT));
    pages.put(purpose, new Page(target, timer, answered, failed));
    retry();
  }

  /** Ends a page that is waiting, and says whether there was one. */
  boolean fail(Purpose purpose, Address target, int status) {
    Optional<Page> page = end(purpose, target);
    page.ifPresent(ended -> ended.failed().accept(status));
    return page.isPresent();
  }

  private void retry() {
    for (Purpose purpose : List.copyOf(pages.keySet())) {
      for (LocalDevice other : chip.inRange(LocalDevice.class)) {
        if (other.isConnectable()) {
          end(purpose, other.chip().address()).ifPresent(it -> it.answered().accept(other.chip()));
        }
      }
    }
  }

  private Optional<Page> end(Purpose purpose, Address target) {
    Page page = pages.get(purpose);
    if (page == null || !page.target().equals(target)) {
      return Optional.empty();
    }
    pages.remove(purpose);
    page.timeout().close();
    return Optional.of(page);
  }
}

package bt.radio.air;

import bt.api.Address;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.IntConsumer;

/** Pages devices until they listen or the page timeout passes. */
final class Pager {
  /** Why a device is paged. */
  enum Purpose {
    CONNECTION,
    NAME
  }

  private record Page(
      Purpose purpose,
      Address target,
      Alarm timeout,
      Consumer<Controller> answered,
      IntConsumer failed) {}

  private final Controller self;
  private final List<Page> pages = new ArrayList<>();

  Pager(Controller self) {
    this.self = self;
  }

  boolean isBusy() {
    return !pages.isEmpty();
  }

  /** One page for each purpose can wait at a time. */
  void page(Purpose purpose, Address target, Consumer<Controller> answered, IntConsumer failed) {
    Refusal.allowed(pages.stream().noneMatch(page -> page.purpose() == purpose));
    Page page = new Page(purpose, target, self.alarm(), answered, failed);
    pages.add(page);
    page.timeout()
        .set(
            Controller.slots(self.settings.pageTimeout.value),
            () -> fail(purpose, target, Status.PAGE_TIMEOUT));
    retry();
  }

  /** Ends a page that is waiting, and says whether there was one. */
  boolean fail(Purpose purpose, Address target, int status) {
    for (Page page : pages) {
      if (page.purpose() == purpose && page.target().equals(target)) {
        end(page);
        page.failed().accept(status);
        return true;
      }
    }
    return false;
  }

  void retry() {
    for (Page page : List.copyOf(pages)) {
      for (Controller other : self.air.othersThan(self)) {
        if (other.address().equals(page.target()) && other.settings.connectable()) {
          end(page);
          page.answered().accept(other);
        }
      }
    }
  }

  private void end(Page page) {
    pages.remove(page);
    page.timeout().cancel();
  }
}

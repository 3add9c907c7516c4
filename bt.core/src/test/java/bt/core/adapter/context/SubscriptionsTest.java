package bt.core.adapter.context;

import static org.junit.jupiter.api.Assertions.assertEquals;

import bt.api.Registration;
import bt.api.adapter.Event;
import bt.core.bench.TaskQueue;
import bt.core.runtime.Callbacks;
import bt.core.runtime.Counters;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SubscriptionsTest {
  private final TaskQueue workers = new TaskQueue();
  private final Subscriptions subscriptions =
      new Subscriptions(new Callbacks(workers, new Counters()));
  private final List<Event> heard = new ArrayList<>();

  @Test
  void oneThatFallsBehindLosesTheNewestAndIsToldHowMany() {
    subscriptions.add("app", heard::add);
    List<Event> sent =
        IntStream.range(0, Subscriptions.BACKLOG + 7)
            .mapToObj(n -> Event.of("tick").with("n", n))
            .toList();
    sent.forEach(subscriptions::offer);
    workers.runAll();
    subscriptions.offer(Event.of("later"));
    workers.runAll();

    List<Event> expected = new ArrayList<>(sent.subList(0, Subscriptions.BACKLOG));
    expected.add(Event.of("events-lost").with("count", 7L));
    expected.add(Event.of("later"));
    assertEquals(expected, heard);
  }

  @Test
  void whatWaitsIsDroppedWithItsSubscriptionOrItsOwner() {
    Registration closed = subscriptions.add("app", event -> heard.add(Event.of("closed")));
    subscriptions.add("gone", event -> heard.add(Event.of("gone")));
    subscriptions.add("app", heard::add);
    subscriptions.offer(Event.of("tick"));
    closed.close();
    subscriptions.removeAllOf("gone");
    workers.runAll();
    assertEquals(List.of(Event.of("tick")), heard);
  }
}

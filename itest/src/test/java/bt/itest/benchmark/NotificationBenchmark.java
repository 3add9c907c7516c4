package bt.itest.benchmark;

import bt.itest.benchmark.Report.Target;
import bt.itest.harness.Checkout;
import bt.itest.interop.harness.Bench;
import bt.itest.interop.harness.Job;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/**
 * The CPU time of a 244-byte notification in a sending and a receiving process, beside ble-host.
 */
class NotificationBenchmark {
  /** As fast as the radio takes them, which is far beyond a real link. */
  private static final Pace FLOOD = new Pace(3_000, 32, 0);

  /** Near the most that a real link carries, with each one waking the stack. */
  private static final Pace SINGLY = new Pace(3_000, 1, 2);

  private record Pace(int batches, int batchSize, int pauseMillis) {
    int count() {
      return batches * batchSize;
    }
  }

  /** In microseconds for each notification. */
  private record Cost(double sending, double receiving) {}

  private record Costs(Cost flood, Cost singly) {}

  @RegisterExtension final Bench bench = new Bench();
  private int sent;

  @Test
  void measure() throws Exception {
    Path radio = LoadedStack.radio(bench);
    Costs theirs = costs(bleHost(radio, "C6:5A:10:20:30:41"), bleHost(radio, "C6:5A:10:20:30:42"));
    Costs ours = costs(LoadedStack.start(bench, radio), LoadedStack.start(bench, radio));
    report("in a flood", ours.flood(), theirs.flood());
    report("2 ms apart", ours.singly(), theirs.singly());
  }

  private Job bleHost(Path radio, String address) {
    Path script = Checkout.ROOT.resolve("itest/ble-host/load.js");
    return bench.start("node", script.toString(), radio.toString(), address);
  }

  private Costs costs(Job sender, Job receiver) {
    try (sender;
        receiver) {
      sender.type("serve");
      receiver.type("subscribe " + sender.out().await("^serving (\\S+)\\n"));
      receiver.out().await("^subscribed");
      sent = 0;
      // The first flood warms the compilers.
      cost(sender, receiver, FLOOD);
      return new Costs(cost(sender, receiver, FLOOD), cost(sender, receiver, SINGLY));
    }
  }

  private Cost cost(Job sender, Job receiver, Pace pace) {
    Usage sending = new Usage(sender.pid());
    Usage receiving = new Usage(receiver.pid());
    Duration senderBefore = sending.cpu();
    Duration receiverBefore = receiving.cpu();
    sender.type("send %d %d %d".formatted(pace.batches(), pace.batchSize(), pace.pauseMillis()));
    sent += pace.count();
    LoadedStack.awaitReceived(receiver, sent);
    return new Cost(
        sending.cpu().minus(senderBefore).toNanos() / 1e3 / pace.count(),
        receiving.cpu().minus(receiverBefore).toNanos() / 1e3 / pace.count());
  }

  private static void report(String pace, Cost ours, Cost theirs) {
    String what = "CPU for a 244-byte notification " + pace;
    Report.ratio(what + ": sent", "µs", ours.sending(), "ble-host", theirs.sending(), Target.NONE);
    Report.ratio(
        what + ": received", "µs", ours.receiving(), "ble-host", theirs.receiving(), Target.NONE);
    Report.ratio(
        what + ": both",
        "µs",
        ours.sending() + ours.receiving(),
        "ble-host",
        theirs.sending() + theirs.receiving(),
        Target.atMost(0.5));
  }
}

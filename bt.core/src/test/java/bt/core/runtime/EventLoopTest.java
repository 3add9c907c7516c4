package bt.core.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import bt.testkit.Await;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class EventLoopTest {
  private final EventLoop loop = new EventLoop("test");

  @AfterEach
  void stop() {
    loop.shutDownNow();
  }

  @Test
  void aCallerRunsItsTaskIfTheLoopIsIdleAndWhatThatPostsFollows() {
    List<Thread> threads = new ArrayList<>();
    CompletableFuture<Thread> next = new CompletableFuture<>();

    loop.executeHere(
        () -> {
          loop.executeHere(() -> next.complete(Thread.currentThread()));
          threads.add(next.isDone() ? null : Thread.currentThread());
        });

    assertThat(threads).containsExactly(Thread.currentThread());
    assertThat(Await.result(next).getName()).isEqualTo("test");
  }

  @Test
  void tasksNeverOverlapAndEachCallersStayInOrder() {
    int count = 20_000;
    List<List<Integer>> seen = List.of(new ArrayList<>(), new ArrayList<>(), new ArrayList<>());
    int[] total = {0};

    List<CompletableFuture<Void>> callers = new ArrayList<>();
    for (List<Integer> own : seen) {
      callers.add(
          CompletableFuture.runAsync(
              () ->
                  IntStream.range(0, count)
                      .forEach(i -> loop.executeHere(() -> total[0] += own.add(i) ? 1 : 0)),
              task -> new Thread(task).start()));
    }
    callers.forEach(Await::result);

    assertThat(Await.result(CompletableFuture.supplyAsync(() -> total[0], loop)))
        .isEqualTo(3 * count);
    assertThat(seen).allSatisfy(own -> assertThat(own).hasSize(count).isSorted());
  }

  @Test
  void timersRunInTheirOrderUnlessCancelled() {
    List<String> rung = new ArrayList<>();
    CompletableFuture<List<String>> last = new CompletableFuture<>();
    loop.schedule(Duration.ofDays(400_000), () -> rung.add("never"));

    loop.executeHere(
        () -> {
          loop.schedule(Duration.ZERO, () -> rung.add("first"));
          loop.schedule(Duration.ZERO, () -> rung.add("cancelled")).close();
          loop.schedule(Duration.ofMillis(2), () -> last.complete(List.copyOf(rung)));
        });

    assertThat(Await.result(last)).containsExactly("first");
  }
}

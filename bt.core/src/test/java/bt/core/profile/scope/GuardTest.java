package bt.core.profile.scope;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import bt.api.BluetoothException;
import bt.api.profile.Guarded;
import bt.core.runtime.Callbacks;
import bt.core.runtime.Counters;
import bt.core.runtime.StackThread;
import bt.testkit.Await;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Semaphore;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.logging.Handler;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** On real threads. The service is a semaphore without permits, so acquiring it blocks. */
class GuardTest {
  private final StackThread stack = new StackThread("test", Optional.empty());
  private final Counters counters = new Counters();
  private final Callbacks services = new Callbacks(stack.workers(), counters);
  private final Semaphore service = new Semaphore(0);
  private final List<String> failures = new CopyOnWriteArrayList<>();
  private final List<LogRecord> logged = new CopyOnWriteArrayList<>();
  private final Logger logger = Logger.getLogger("bt.core");
  private final Handler log =
      new Handler() {
        @Override
        public void publish(LogRecord record) {
          logged.add(record);
        }

        @Override
        public void flush() {}

        @Override
        public void close() {}
      };
  private volatile Duration limit = Duration.ofMillis(300);
  private Scope scope;
  private Guarded<Semaphore> guard;

  @BeforeEach
  void start() {
    logger.addHandler(log);
    startVersion();
  }

  @AfterEach
  void stop() {
    logger.removeHandler(log);
    service.release(100);
    scope.thread.end();
    stack.shutDown();
    assertThat(failures).isEmpty();
  }

  @Test
  void aServiceThatBlocksAtOnceIsNamedOnceAndGetsNoMoreQuestions() {
    assertTimesOut(ask(GuardTest::block));
    assertThat(guard.isBlocked()).isTrue();
    assertTimesOut(ask(Semaphore::drainPermits));

    assertThat(guard.waiting()).isZero();
    assertThat(logged)
        .extracting(LogRecord::getMessage)
        .containsExactly(
            "the tuner has not answered for 300 ms, and the profile radio carries on without it");
    service.release();
    limit = Duration.ofHours(1);
    assertThat(Await.result(ask(Semaphore::availablePermits))).isZero();
  }

  @Test
  void aQuickServiceGetsTheProfilesThreadAndIsLeftWithItWhenItBlocks() {
    limit = Duration.ofHours(1);
    CompletableFuture<Thread> blocked = new CompletableFuture<>();
    Await.until(
        "it blocks on the profile's thread",
        () -> {
          CompletableFuture<Boolean> answer =
              ask(
                  same ->
                      isProfiles(Thread.currentThread())
                          && blocked.complete(Thread.currentThread())
                          && block(same));
          Await.result(CompletableFuture.anyOf(answer, blocked));
          return blocked.isDone();
        });

    Thread next = Await.result(onThread(Thread::currentThread));

    assertThat(next).isNotEqualTo(blocked.join()).matches(GuardTest::isProfiles);
    service.release();
    Await.until("the old thread ends", () -> !blocked.join().isAlive());
    Thread onProbation = Await.result(ask(same -> Thread.currentThread()));
    assertThat(onProbation.getName()).startsWith("bt-worker");
  }

  @Test
  void aCallerThatWaitsIsLetGo() {
    assertThat(Await.result(onThread(() -> guard.askAndWait(GuardTest::block)))).isEmpty();
    Await.until("it is named", () -> !logged.isEmpty());

    service.release();
    limit = Duration.ofHours(1);
    assertThat(Await.result(onThread(() -> guard.askAndWait(same -> "back")))).contains("back");
  }

  @Test
  void theOrderOfCallsHoldsAcrossAnUpdateAndTheQueueIsBounded() {
    limit = Duration.ofHours(1);
    List<String> calls = new CopyOnWriteArrayList<>();
    guard.tell(GuardTest::block);
    Await.until("it blocks", service::hasQueuedThreads);
    for (int i = 1; i < Guarded.QUEUE_LIMIT; i++) {
      guard.tell(same -> calls.add("old"));
    }
    scope.abandon();
    scope.thread.end();

    startVersion();
    assertThat(guard.tell(same -> calls.add("new"))).isTrue();
    assertThat(guard.tell(same -> calls.add("too many"))).isFalse();
    service.release();

    Await.until("all are made", () -> calls.size() == Guarded.QUEUE_LIMIT);
    assertThat(calls.indexOf("new")).isEqualTo(Guarded.QUEUE_LIMIT - 1);
  }

  @Test
  void whatASuccessorToldWhileDormantComesBeforeWhatItsFirstCallbackTells() {
    List<String> calls = new CopyOnWriteArrayList<>();
    scope.thread.end();
    startVersion(Optional.of(Set.of()));
    scope.execute(() -> guard.tell(same -> calls.add("awake")));
    guard.tell(same -> calls.add("dormant"));
    Semaphore woken = new Semaphore(0);
    scope.thread.post(woken::acquireUninterruptibly);

    scope.thread.wake();
    woken.release();

    Await.until("both are made", () -> calls.size() == 2);
    assertThat(calls).containsExactly("dormant", "awake");
  }

  @Test
  void aFaultOfTheCoreOnTheProfilesThreadIsLogged() {
    IllegalStateException fault = new IllegalStateException();

    scope.thread.post(
        () -> {
          throw fault;
        });

    Await.result(onThread(() -> true));
    assertThat(logged).extracting(LogRecord::getThrown).containsExactly(fault);
  }

  private void startVersion() {
    startVersion(Optional.empty());
  }

  private void startVersion(Optional<Set<Scope>> predecessors) {
    ProfileThread.Limits limits = new ProfileThread.Limits(() -> Duration.ofHours(1), () -> limit);
    ProfileThread thread =
        new ProfileThread("radio", stack, limits, services, predecessors, failures::add);
    scope = new Scope("radio", thread, null, counters, List::of, failures::add);
    guard = new Guard<>(scope, service, "the tuner");
  }

  private static boolean block(Semaphore service) {
    service.acquireUninterruptibly();
    return true;
  }

  private static boolean isProfiles(Thread thread) {
    return thread.getName().equals("bt-profile-radio");
  }

  private static void assertTimesOut(CompletableFuture<?> answer) {
    assertThatThrownBy(() -> Await.result(answer))
        .isInstanceOfSatisfying(
            BluetoothException.class,
            cause -> assertThat(cause.reason()).isEqualTo(BluetoothException.Reason.TIMEOUT));
  }

  private <R> CompletableFuture<R> ask(Function<Semaphore, R> call) {
    return scope.call(() -> guard.ask(call));
  }

  private <T> CompletableFuture<T> onThread(Supplier<T> step) {
    return CompletableFuture.supplyAsync(step, scope::execute);
  }
}

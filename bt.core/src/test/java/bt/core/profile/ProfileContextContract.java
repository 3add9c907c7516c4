package bt.core.profile;

import static bt.core.bench.Bench.PEER;
import static bt.core.bench.Bench.failureOf;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.Registration;
import bt.api.profile.Channel;
import bt.api.profile.Endpoint;
import bt.api.profile.Guarded;
import bt.api.profile.Listening;
import bt.api.profile.Services;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a profile may rely on, from the core's context and from the test kit's alike. */
abstract class ProfileContextContract {
  private Host host;
  private Sample sample = new Sample();

  abstract Host newHost(Path home);

  @BeforeEach
  void start(@TempDir Path home) {
    host = newHost(home);
    host.start(sample);
  }

  @AfterEach
  void stop() {
    host.advance(Parking.PATIENCE);
    host.stop();
  }

  @Test
  void packetsComeInOrderAndAMalformedOneIsCounted() {
    Host.Peer peer = host.open(Sample.PSM);
    List.of("0a0a", "0b", "0c0c").forEach(peer::send);
    peer.close();

    assertThat(sample.heard).containsExactly("0a0a", "0c0c", "closed by the device");
    assertThat(peer.take()).containsExactly("01", "02");
    assertThat(host.counter("malformed")).isOne();
  }

  @Test
  void aChannelRefusesWhatIsTooLargeAndIsInertOnceClosed() {
    Host.Peer peer = host.open(Sample.PSM);
    Channel channel = sample.channel();

    assertThat(thrownBy(() -> channel.send(new byte[673])))
        .isInstanceOf(IllegalArgumentException.class);
    assertThat(get(() -> channel.send(new byte[] {7}))).isTrue();
    run(channel::close);

    assertThat(get(() -> channel.send(new byte[] {8}))).isFalse();
    assertThat(peer.take()).containsExactly("07");
    assertThat(peer.isOpen()).isFalse();
    assertThat(sample.heard).containsExactly("closed by this side");
  }

  @Test
  void aWishToWriteIsMetOnce() {
    Host.Peer peer = host.open(Sample.PSM);

    run(sample.channel()::requestWritable);
    peer.send("0a0a");

    assertThat(sample.heard).containsExactly("writable", "0a0a");
  }

  @Test
  void aPauseHoldsPacketsBackUntilItOrTheChannelEnds() {
    Host.Peer peer = host.open(Sample.PSM);
    run(() -> sample.channel().setPaused(true));
    peer.send("0a0a");
    assertThat(sample.heard).isEmpty();

    run(() -> sample.channel().setPaused(false));
    assertThat(sample.heard).containsExactly("0a0a");

    run(() -> sample.channel().setPaused(true));
    peer.send("0b0b");
    peer.close();
    assertThat(sample.heard).containsExactly("0a0a", "0b0b", "closed by the device");
  }

  @Test
  void theAcceptorComesBeforeTheFutureAndARefusalFailsIt() {
    CompletableFuture<Integer> known = get(() -> connect().thenApply(any -> sample.served.size()));
    host.accept();
    assertThat(known).isCompletedWithValue(1);

    CompletableFuture<Channel> refused = get(this::connect);
    host.refuse();
    assertThat(failureOf(refused).reason()).isEqualTo(Reason.REFUSED);
  }

  @Test
  void aPlaceHasOneListenerAndAChoiceGetsTheLowestFreeOne() {
    assertThat(thrownBy(() -> listen(Endpoint.l2cap(Sample.PSM).mtu(100))))
        .isInstanceOfSatisfying(
            BluetoothException.class, taken -> assertThat(taken.reason()).isEqualTo(Reason.BUSY))
        .hasMessageStartingWith("PSM 0x1001 is taken");

    Listening first = get(() -> listen(Endpoint.rfcomm(1)));
    assertThat(get(() -> listen(Endpoint.rfcomm())).place()).isEqualTo(2);
    run(first::close);
    assertThat(get(() -> listen(Endpoint.rfcomm())).place()).isOne();
  }

  @Test
  void aPlaceThatWasChosenStaysAcrossAnUpdate() {
    Sample chooser = new Sample(Endpoint.rfcomm());
    host.update(
        context -> {
          Registration first = context.listen(Endpoint.rfcomm(1), chooser.served::obtain);
          context.execute(first::close);
          return chooser.start(context);
        },
        () -> {});
    Sample successor = new Sample(Endpoint.rfcomm());

    host.update(successor, () -> {});

    assertThat(List.of(chooser.place, successor.place)).containsExactly(2, 2);
  }

  @Test
  void anUpdateKeepsChannelsFieldsDeadlinesAndWhatCameMeanwhile() {
    Host.Peer peer = host.open(Sample.PSM);
    peer.send("0a0a");
    run(() -> sample.alarm.set(Duration.ofSeconds(5)));
    host.advance(Duration.ofSeconds(3));
    Sample old = sample;
    AtomicReference<Host.Peer> late = new AtomicReference<>();

    sample = new Sample();
    host.update(
        sample,
        () -> {
          peer.send("0b0b");
          late.set(host.open(Sample.PSM));
          late.get().send("0c0c");
        });
    host.advance(Duration.ofMillis(1900));
    assertThat(sample.heard).containsExactly("0b0b", "0c0c");
    host.advance(Duration.ofMillis(100));

    assertThat(sample.heard).endsWith("alarm");
    assertThat(old.heard).containsExactly("0a0a");
    assertThat(peer.take()).containsExactly("01", "02");
    assertThat(late.get().take()).containsExactly("01");
    assertThat(host.records()).isOne();
  }

  @Test
  void aPauseOutlivesAnUpdate() {
    Host.Peer peer = host.open(Sample.PSM);
    run(() -> sample.channel().setPaused(true));
    peer.send("0a0a");

    sample = new Sample();
    host.update(sample, () -> {});
    assertThat(sample.heard).isEmpty();
    run(() -> sample.channel().setPaused(false));

    assertThat(sample.heard).containsExactly("0a0a");
  }

  @Test
  void anOpenFutureHoldsUpAnUpdate() {
    run(this::connect);

    assertThat(host.holdsUpAnUpdate(new Sample())).isTrue();
  }

  @Test
  void aKeyIsUsedOnce() {
    assertThat(thrownBy(() -> sample.context.keep("sample", new Object())))
        .hasMessage("something is kept under the key 'sample' already");
  }

  @Test
  void aServiceIsTrackedAndCalledInOrderAndItsFaultsAreItsOwn() {
    List<String> calls = new CopyOnWriteArrayList<>();
    Services<StringBuffer> tracked =
        get(() -> sample.context.track(StringBuffer.class, () -> calls.add("changed")));
    host.publish(StringBuffer.class, new StringBuffer());
    host.settle();
    assertThat(calls).containsExactly("changed", "changed");
    Guarded<StringBuffer> guard = sample.context.guard(tracked.all().get(0), "the buffer");

    run(() -> guard.tell(buffer -> buffer.append("a").charAt(5)));
    CompletableFuture<Character> failed = get(() -> guard.ask(buffer -> buffer.charAt(5)));
    CompletableFuture<String> answer = get(() -> guard.ask(buffer -> buffer.append("b") + ""));

    assertThat(failureOf(failed)).hasCauseInstanceOf(IndexOutOfBoundsException.class);
    assertThat(answer).isCompletedWithValue("ab");
  }

  @Test
  void storedValuesOutliveTheProfile() {
    assertThat(get(() -> sample.context.storage().put("key", new byte[] {1}))).isCompleted();

    sample = new Sample();
    host.update(sample, () -> {});

    assertThat(get(() -> sample.context.storage().get("key")).orElseThrow()).containsExactly(1);
  }

  @Test
  void aStopGivesEverythingBackAndFailsOpenCalls() {
    Host.Peer peer = host.open(Sample.PSM);
    run(() -> sample.alarm.set(Duration.ofSeconds(1)));
    CompletableFuture<Void> call = sample.context.call(CompletableFuture::new);

    host.stop();
    sample.context.execute(() -> sample.heard.add("task"));
    host.advance(Duration.ofSeconds(1));

    assertThat(peer.isOpen()).isFalse();
    assertThat(host.records()).isZero();
    assertThat(failureOf(call).reason()).isEqualTo(Reason.NOT_READY);
    assertThat(sample.heard).isEmpty();
  }

  private CompletableFuture<Channel> connect() {
    return sample.context.connect(PEER, Endpoint.l2cap(0x1003), sample.served::obtain);
  }

  private Listening listen(Endpoint endpoint) {
    return sample.context.listen(endpoint, sample.served::obtain);
  }

  private void run(Runnable step) {
    sample.context.execute(step);
    host.settle();
  }

  private <T> T get(Supplier<T> step) {
    AtomicReference<T> result = new AtomicReference<>();
    run(() -> result.set(step.get()));
    return result.get();
  }

  private Throwable thrownBy(Runnable step) {
    return get(() -> catchThrowable(step::run));
  }
}

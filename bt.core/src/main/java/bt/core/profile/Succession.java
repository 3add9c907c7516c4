package bt.core.profile;

import bt.api.BluetoothException;
import bt.api.profile.Channel;
import bt.api.profile.Inheritance;
import bt.core.runtime.Futures;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiConsumer;
import java.util.function.Supplier;

/**
 * One family taking another's place. The successor starts dormant while its predecessor still runs,
 * and nothing changes for the peers until it has read the handover; so a successor that throws or
 * hangs costs them nothing. It belongs to the stack thread.
 */
final class Succession {
  /** Completes when the successor is awake, with whether it inherited the channels. */
  final CompletableFuture<Boolean> result = new CompletableFuture<>();

  final List<ProfileRun> successors;
  private final Family family;

  /** Filled on the family's thread, and read on the stack's afterwards. */
  private final List<ScopedChannel> adopted = new ArrayList<>();

  /**
   * Starts the successors.
   *
   * @param park parks the predecessor, unless it is parked
   * @param awake runs as the successors wake, before anyone else can hear of it
   */
  Succession(
      Family family,
      List<ProfileOffer> offers,
      Supplier<CompletableFuture<Estate>> park,
      BiConsumer<Succession, Estate> awake,
      Runnable changed) {
    this.family = family;
    this.successors = offers.stream().map(offer -> new ProfileRun(offer, family, changed)).toList();
    successors.forEach(
        run ->
            run.ended.thenRun(
                () ->
                    fail(
                        "profile "
                            + run.name()
                            + " failed: "
                            + run.failure().orElse("it was stopped"))));
    Futures.all(successors.stream().map(run -> run.started))
        .thenCompose(unused -> result.isDone() ? new CompletableFuture<Estate>() : park.get())
        .thenAccept(
            estate ->
                family.thread.post(
                    () ->
                        inherit(estate)
                            .ifPresent(
                                inherited ->
                                    family.stack().execute(() -> wake(estate, inherited, awake)))));
  }

  /** Drops the successors, unless they are awake. */
  void fail(String reason) {
    if (family.isDormant()
        && result.completeExceptionally(
            new BluetoothException(BluetoothException.Reason.FAILED, reason))) {
      successors.forEach(ProfileRun::stop);
    }
  }

  /** On the family's thread. Empty if a part threw, which ends the succession. */
  private Optional<Boolean> inherit(Estate estate) {
    List<Family.Part> heirs =
        family.parts(successors).stream()
            .filter(part -> estate.bequests().containsKey(part.key))
            .toList();
    AtomicInteger readers = new AtomicInteger();
    heirs.forEach(
        part ->
            part.scope.run(
                () ->
                    readers.addAndGet(
                        part.started().readsHandover(bequestOf(estate, part).version()) ? 1 : 0)));
    boolean readable = !heirs.isEmpty() && readers.get() == estate.bequests().size();
    if (readable) {
      heirs.forEach(
          part ->
              part.scope.run(
                  () -> part.started().takeOver(new Share(part.scope, bequestOf(estate, part)))));
    }
    return heirs.stream().anyMatch(part -> part.scope.isMuted())
        ? Optional.empty()
        : Optional.of(readable);
  }

  private static Estate.Bequest bequestOf(Estate estate, Family.Part part) {
    return Objects.requireNonNull(estate.bequests().get(part.key));
  }

  private void wake(Estate estate, boolean inherited, BiConsumer<Succession, Estate> awake) {
    if (result.isDone()
        || successors.stream().anyMatch(run -> run.phase() != ProfileRun.Phase.RUNNING)) {
      return;
    }
    adopted.forEach(view -> view.conduit.passTo(view));
    family.wake();
    estate.unclaimed().stream()
        .filter(conduit -> !conduit.announced)
        .forEach(family.lender.ports()::offerAgain);
    awake.accept(this, estate);
    // The old services go only when the new ones have been published, which now waits its turn.
    CompletableFuture<Void> published = new CompletableFuture<>();
    family.thread.post(() -> family.stack().execute(() -> published.complete(null)));
    CompletableFuture.anyOf(published, Futures.all(successors.stream().map(run -> run.ended)))
        .thenRun(
            () -> {
              estate.release();
              result.complete(inherited);
            });
  }

  private final class Share implements Inheritance {
    private final Scope scope;
    private final Estate.Bequest bequest;

    Share(Scope scope, Estate.Bequest bequest) {
      this.scope = scope;
      this.bequest = bequest;
    }

    @Override
    public int version() {
      return bequest.version();
    }

    @Override
    public byte[] state() {
      return bequest.state().clone();
    }

    @Override
    public Channel adopt(int index, Channel.Acceptor acceptor) {
      Conduit conduit = bequest.channels().get(index);
      if (!scope.isDormant() || adopted.stream().anyMatch(view -> view.conduit.equals(conduit))) {
        throw new IllegalStateException("a channel is adopted once, within takeOver");
      }
      ScopedChannel view = new ScopedChannel(scope, conduit);
      adopted.add(view);
      view.announce(acceptor);
      return view;
    }
  }
}

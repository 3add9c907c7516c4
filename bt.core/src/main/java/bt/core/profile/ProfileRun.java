package bt.core.profile;

import bt.api.Address;
import bt.api.Bearer;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.profile.RunningProfile;
import bt.core.profile.channel.ScopedChannel;
import bt.core.runtime.StackThread;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One profile from its start to its end. It belongs to the stack thread. */
public final class ProfileRun {
  enum Phase {
    STARTING,
    RUNNING,
    STOPPING,
    ENDED
  }

  final ProfileOffer offer;
  final Family family;
  final Family.Part part;

  /** The profiles whose policies it obeys: itself or, for a protocol, its users. On any thread. */
  final Supplier<List<String>> served;

  /** Never completes if the start fails. */
  final CompletableFuture<Void> started = new CompletableFuture<>();

  final CompletableFuture<Void> ended = new CompletableFuture<>();

  private final StackThread stack;
  private final Runnable changed;
  private volatile boolean connects;
  private Phase phase = Phase.STARTING;
  private @Nullable String failure;
  private Set<Address> lastConnected = Set.of();

  ProfileRun(ProfileOffer offer, Family family, Supplier<List<String>> served, Runnable changed) {
    this.offer = offer;
    this.family = family;
    this.changed = changed;
    this.served = served;
    this.stack = family.thread.stack;
    this.part = family.new Part(offer.name(), offer.name(), served, this::fail);
    if (offer.audio()) {
      family.resources.admission().setAudio(offer.name());
    }
    family.join(this);
    family.thread.post(
        () ->
            part.scope.run(
                () -> {
                  part.start(offer.start());
                  connects = bearer() == Bearer.CLASSIC || overridesConnectsTo(part.started());
                  stack.execute(this::noteStarted);
                }));
  }

  public String name() {
    return offer.name();
  }

  public Bearer bearer() {
    return offer.bearer();
  }

  /** Whether it is a protocol that profiles stand on. */
  public boolean isProtocol() {
    return offer.isProtocol();
  }

  /**
   * Whether a connect over the bearer concerns it. An LE profile that only serves costs no search.
   */
  public boolean connectsOver(Bearer bearer) {
    return connects && bearer() == bearer && !isProtocol();
  }

  /** Why it may not connect to the device now. */
  public Optional<BluetoothException> refusal(Address device) {
    return part.scope.refusal(device);
  }

  public boolean hasFixedChannelTo(Address device) {
    return ScopedChannel.heldBy(part.scope).stream()
        .anyMatch(channel -> channel.isFixed() && channel.device().equals(device));
  }

  /** Closes the channels to a forbidden device that it, or what it shares, has left open. */
  public void closeForbiddenChannels(Address device) {
    BluetoothException cause =
        new BluetoothException(Reason.REFUSED, "the device's connection policy forbids " + name());
    family.parts().stream()
        .filter(each -> each.scope.isForbidden(device))
        .filter(each -> family.membersServedBy(each.scope).contains(this))
        .flatMap(each -> ScopedChannel.heldBy(each.scope).stream())
        .filter(channel -> channel.device().equals(device))
        .toList()
        .forEach(channel -> channel.drop(cause));
  }

  /** Asks the profile something on its thread. The result completes on the stack thread. */
  public <T> CompletableFuture<T> ask(Function<RunningProfile, CompletableFuture<T>> request) {
    return stack.adopt(part.scope.call(() -> request.apply(part.started())));
  }

  Phase phase() {
    return phase;
  }

  Optional<String> failure() {
    return Optional.ofNullable(failure);
  }

  /** The devices that it was connected to when it began to end. */
  Set<Address> lastConnected() {
    return lastConnected;
  }

  void settingsChanged() {
    part.scope.toProfile(() -> part.started().settingsChanged());
  }

  void stop() {
    if (beginEnding()) {
      family.thread.post(
          () -> {
            family.finish(part);
            stack.execute(this::noteEnded);
          });
    }
  }

  void fail(String reason) {
    if (phase != Phase.ENDED && failure == null) {
      failure = reason;
      stop();
    }
  }

  void abandon(String reason) {
    if (phase != Phase.ENDED) {
      failure = failure != null ? failure : reason;
      beginEnding();
      part.scope.abandon();
      // After the returns that the scope has just posted.
      stack.execute(this::noteEnded);
    }
  }

  /** It has made its last call, and its scope now belongs to a parked family. */
  void parked() {
    beginEnding();
    noteEnded();
  }

  private static boolean overridesConnectsTo(RunningProfile profile) {
    try {
      return !profile
          .getClass()
          .getMethod("connectsTo", Set.class)
          .getDeclaringClass()
          .equals(RunningProfile.class);
    } catch (NoSuchMethodException | LinkageError e) {
      return true;
    }
  }

  private boolean beginEnding() {
    if (phase != Phase.STARTING && phase != Phase.RUNNING) {
      return false;
    }
    phase = Phase.STOPPING;
    lastConnected = part.context.connected();
    return true;
  }

  private void noteStarted() {
    if (phase == Phase.STARTING) {
      phase = Phase.RUNNING;
      started.complete(null);
      changed.run();
    }
  }

  private void noteEnded() {
    if (phase != Phase.ENDED) {
      phase = Phase.ENDED;
      family.left(this);
      ended.complete(null);
      changed.run();
    }
  }
}

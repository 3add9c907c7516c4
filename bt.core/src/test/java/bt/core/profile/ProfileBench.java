package bt.core.profile;

import static bt.core.bench.ScriptedController.u16;

import bt.api.Address;
import bt.api.Bearer;
import bt.api.Registration;
import bt.api.SecurityLevel;
import bt.api.adapter.ProfileStatus;
import bt.api.profile.Profile;
import bt.api.profile.ProfileSwaps;
import bt.api.profile.RunningProfile;
import bt.api.protocol.ChannelProvider;
import bt.core.bench.Bench;
import bt.core.link.Link;
import bt.core.link.MediaActivity;
import bt.core.profile.channel.Channels;
import bt.core.profile.scope.Admission;
import bt.core.profile.scope.ProfileThread;
import bt.core.runtime.Futures;
import bt.core.runtime.TrafficMeter;
import bt.core.runtime.Whiteboard;
import bt.core.sdp.SdpDatabase;
import bt.testkit.Await;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BiConsumer;
import java.util.function.BooleanSupplier;
import java.util.function.Function;

/**
 * The real supervisor and L2CAP on a scripted controller, with an encrypted link. The test's thread
 * is the stack's, and profiles have their own.
 */
final class ProfileBench implements Host, Whiteboard, Channels.LinkSource {
  static final String NAME = "sample";
  private static final int SIGNALS = 1;

  /** More than the hops that any step here takes between the threads. */
  private static final int ROUNDS = 12;

  final Bench bench;
  final ProfileSupervisor supervisor;
  final TrafficMeter traffic = new TrafficMeter();
  List<ProfileStatus> statuses = List.of();
  private final Link link;
  private final SdpDatabase records = new SdpDatabase(() -> {});
  private final List<ProfileOffer> offers = new ArrayList<>();
  private final List<Object> services = new CopyOnWriteArrayList<>();
  private final List<Runnable> trackers = new CopyOnWriteArrayList<>();
  private final List<String> signals = new ArrayList<>();
  private final List<End> ends = new ArrayList<>();
  private final Resources resources;
  private boolean on = true;
  private long lastId;

  ProfileBench(Path home) {
    bench = new Bench(home);
    link = bench.acceptEncryptedLink();
    link.use();
    var controller = bench.controller;
    supervisor = new ProfileSupervisor(controller.stack(), () -> 3, now -> statuses = now);
    MediaActivity air = new MediaActivity(controller.stack(), () -> {});
    supervisor.select(ProfileSelection.parse("*"));
    resources =
        new Resources(
            null,
            this,
            controller,
            new Channels(controller, bench.l2cap, this, air, traffic, supervisor, List.of()),
            records,
            null,
            null,
            null,
            new Admission(controller.devices(), () -> 1),
            new ProfileThread.Limits(() -> Duration.ofHours(1), () -> Duration.ofHours(1)));
  }

  ProfileOffer offer(String name, Profile profile) {
    return offer(name, false, profile::start);
  }

  ProfileOffer offerProtocol(String name, ChannelProvider provider) {
    return offer(name, true, context -> provider.start(context, context.listeners()));
  }

  void withdraw(ProfileOffer offer) {
    offers.remove(offer);
    await(supervisor.offer(List.copyOf(offers)));
  }

  /** The earliest offer of a name, which is the one that runs unless a swap has replaced it. */
  ProfileOffer first(String name) {
    return offers.stream().filter(offer -> offer.name().equals(name)).findFirst().orElseThrow();
  }

  <T> T await(CompletableFuture<T> future) {
    until(future::isDone);
    settle();
    return Await.result(future);
  }

  void until(BooleanSupplier condition) {
    long end = System.nanoTime() + Duration.ofSeconds(30).toNanos();
    for (bench.settle(); !condition.getAsBoolean(); bench.settle()) {
      if (System.nanoTime() > end) {
        throw new AssertionError("waited in vain");
      }
      LockSupport.parkNanos(20_000);
    }
  }

  @Override
  public void start(Profile profile) {
    offer(NAME, profile);
  }

  @Override
  public void stop() {
    on = false;
    await(supervisor.stop(Bearer.CLASSIC));
  }

  @Override
  public void update(Profile successor, Runnable meanwhile) {
    ProfileSwaps.Swap swap = supervisor.beginSwap();
    withdraw(first(NAME));
    meanwhile.run();
    start(successor);
    await(swap.apply(Set.of()));
    await(swap.end());
  }

  @Override
  public boolean holdsUpAnUpdate(Profile successor) {
    supervisor.beginSwap();
    CompletableFuture<Void> parked = supervisor.offer(List.of());
    settle();
    return !parked.isDone();
  }

  @Override
  public void settle() {
    for (int round = 0; round < ROUNDS; round++) {
      // Completes when no profile is starting or stopping.
      if (on) {
        until(supervisor.start(Bearer.CLASSIC, resources)::isDone);
      }
      var dumps = Futures.all(supervisor.dumps().values().stream().map(Futures::settled));
      until(dumps::isDone);
    }
    signals.addAll(bench.frames(SIGNALS));
    ends.forEach(End::answerDisconnection);
  }

  @Override
  public void advance(Duration time) {
    settle();
    bench.advance(time);
    settle();
  }

  @Override
  public Peer open(int psm) {
    End end = new End();
    signal("02 01 0400" + u16(psm) + u16(end.id));
    end.hostId = takeSignal("03").substring(8, 12);
    return end.configure();
  }

  @Override
  public Peer accept() {
    End end = new End();
    String request = takeSignal("02");
    end.hostId = request.substring(12, 16);
    signal("03" + request.substring(2, 4) + "0800" + u16(end.id) + end.hostId + "0000 0000");
    return end.configure();
  }

  @Override
  public void refuse() {
    String request = takeSignal("02");
    signal("03" + request.substring(2, 4) + "0800 0000" + request.substring(12) + "0400 0000");
  }

  @Override
  public <T> Registration publishPerBundle(Class<T> type, Function<String, T> make) {
    throw new AssertionError("only an adapter publishes for each bundle");
  }

  @Override
  public <T> Registration publish(Class<T> type, T service) {
    services.add(service);
    trackers.forEach(Runnable::run);
    return () -> {
      services.remove(service);
      trackers.forEach(Runnable::run);
    };
  }

  @Override
  public <T> Tracked<T> track(Class<T> type, Runnable changed, BiConsumer<String, Runnable> guard) {
    trackers.add(changed);
    return new Tracked<>() {
      @Override
      public List<Entry<T>> entries() {
        return services.stream()
            .filter(type::isInstance)
            .map(service -> new Entry<>(type.cast(service), "app", Map.of()))
            .toList();
      }

      @Override
      public void close() {
        trackers.remove(changed);
      }
    };
  }

  @Override
  public int records() {
    return (int) records.serviceClasses().stream().filter(Sample.SERVICE::equals).count();
  }

  @Override
  public long counter(String name) {
    return bench.counters.snapshot().getOrDefault(NAME + "." + name, 0L);
  }

  @Override
  public CompletableFuture<Link> connect(Address device, Bearer bearer) {
    return CompletableFuture.completedFuture(link);
  }

  @Override
  public CompletableFuture<Void> secure(Link secured, SecurityLevel level) {
    return bench.security.secure(secured, level);
  }

  private ProfileOffer offer(
      String name, boolean isProtocol, Function<ScopedContext, RunningProfile> start) {
    lastId++;
    ProfileOffer offer =
        new ProfileOffer(
            lastId, lastId, name, name, Bearer.CLASSIC, name, false, isProtocol, start);
    offers.add(offer);
    supervisor.offer(List.copyOf(offers));
    settle();
    return offer;
  }

  private void signal(String hex) {
    bench.frame(SIGNALS, hex);
    settle();
  }

  private String takeSignal(String code) {
    settle();
    String found = signals.stream().filter(each -> each.startsWith(code)).findFirst().orElseThrow();
    signals.remove(found);
    return found;
  }

  private final class End implements Peer {
    final int id = 0x70 + ends.size();
    String hostId = "";
    private boolean open = true;

    End() {
      ends.add(this);
    }

    End configure() {
      signal("05" + takeSignal("04").substring(2, 4) + "0600" + hostId + "0000 0000");
      signal("04 02 0400" + hostId + "0000");
      return this;
    }

    void answerDisconnection() {
      for (String request : List.copyOf(signals)) {
        if (request.startsWith("06") && request.endsWith(u16(id) + hostId)) {
          open = false;
          signals.remove(request);
          signal("07" + request.substring(2));
        }
      }
    }

    @Override
    public void send(String packet) {
      bench.frame(Integer.parseInt(hostId.substring(0, 2), 16), packet);
      settle();
    }

    @Override
    public List<String> take() {
      settle();
      return bench.frames(id);
    }

    @Override
    public void close() {
      open = false;
      signal("06 03 0400" + hostId + u16(id));
    }

    @Override
    public boolean isOpen() {
      settle();
      return open;
    }
  }
}

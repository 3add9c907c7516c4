package bt.core.adapter;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import bt.api.Bearer;
import bt.api.BluetoothException;
import bt.core.adapter.controller.ControllerSetup;
import bt.core.bench.TaskQueue;
import bt.core.device.ControllerInfo;
import bt.core.device.Devices;
import bt.core.device.PairingPolicy;
import bt.core.device.PairingQuestions;
import bt.core.device.Quirks;
import bt.core.l2cap.L2cap;
import bt.core.le.LowEnergy;
import bt.core.le.OwnIdentity;
import bt.core.link.ClassicSecurity;
import bt.core.link.Controller;
import bt.core.link.Inquirer;
import bt.core.link.Links;
import bt.core.link.MediaActivity;
import bt.core.link.Pager;
import bt.core.runtime.Callbacks;
import bt.core.runtime.Counters;
import bt.core.runtime.Futures;
import bt.core.runtime.StackThread;
import bt.core.smp.LeSecurity;
import bt.core.store.Store;
import bt.hci.host.AclBuffers;
import bt.hci.host.Hci;
import bt.hci.packet.LeAddress;
import bt.hci.transport.HciPacket;
import bt.testkit.Hex;
import bt.testkit.ManualScheduler;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The layers that handle HCI events, booted as an adapter boots them, but on the caller's thread
 * and with no disk. A fault that the stack would only log is thrown.
 */
final class BootedLayers implements Hci.Observer {
  /** The sample IRK of Core 5.4, Vol 3, Part H, D.7. */
  static final byte[] IRK = Hex.bytes("9b7d390aa610103405adc857a33402ec");

  private static final Path NOWHERE = Path.of("no-such-home");
  private static final Quirks QUIRKS = Quirks.load(NOWHERE);
  private static final Pattern BUFFERS = Pattern.compile("(-?\\d+) of (\\d+) free.*");

  final ManualScheduler clock = new ManualScheduler();
  final StrictController chip;
  Controller controller;
  Links links;
  Pager pager;
  Inquirer inquirer;
  ClassicSecurity security;
  LowEnergy le;
  LeSecurity smp;

  private final TaskQueue tasks = new TaskQueue();
  private final StackThread stack = new StackThread(tasks::executeStrictly, tasks, clock);
  private final Hci hci = new Hci(stack, stack, stack, this);
  private final CompletableFuture<Void> gone = new CompletableFuture<>();
  private final List<CompletableFuture<?>> requests = new ArrayList<>();
  private Map<Bearer, AclBuffers> buffers = Map.of();

  BootedLayers() {
    chip = new StrictController(hci.receiver());
    hci.attach(chip);
  }

  /** Tells whether the controller came up. */
  boolean boot() {
    CompletableFuture<Void> booted = ControllerSetup.probe(hci).thenCompose(this::build);
    request(() -> booted);
    settle();
    return booted.isDone() && !booted.isCompletedExceptionally();
  }

  /** The request must end, and may fail only with a cause that the stack has put into words. */
  void request(Supplier<CompletableFuture<?>> call) {
    requests.add(Futures.attempt(() -> call.get().thenRun(() -> {})));
  }

  void settle() {
    tasks.runAll();
  }

  void advance(Duration time) {
    clock.advance(time);
    settle();
  }

  void receive(HciPacket packet) {
    hci.receiver().received(packet);
  }

  /** Waits for every request, unplugs the controller, and checks that nothing is left. */
  void finish() {
    for (int i = 0; i < 1000 && !requests.stream().allMatch(CompletableFuture::isDone); i++) {
      advance(Duration.ofMinutes(1));
    }
    for (CompletableFuture<?> request : requests) {
      assertTrue(request.isDone(), "a request never ends");
      requireWords(request.handle((value, failure) -> failure).join());
    }
    hci.receiver().lost(new IOException("unplugged"));
    settle();
    chip.check();
    assertTrue(links == null || links.all().isEmpty(), "a link outlives its controller");
    for (AclBuffers pool : buffers.values()) {
      Matcher counts = BUFFERS.matcher(pool.toString());
      assertTrue(counts.matches());
      assertEquals(counts.group(2), counts.group(1), "free buffers");
    }
  }

  @Override
  public void packet(HciPacket packet, boolean received) {}

  @Override
  public void dropped(String counter) {}

  @Override
  public void failed(BluetoothException cause) {
    gone.completeExceptionally(cause);
  }

  private static void requireWords(Throwable failure) {
    for (Throwable cause = failure; cause != null; cause = cause.getCause()) {
      if (!(cause instanceof CompletionException || cause instanceof BluetoothException)) {
        fail(cause);
      }
    }
  }

  private static void fail(Throwable fault) {
    throw new AssertionError("the stack threw", fault);
  }

  private CompletableFuture<Void> build(ControllerSetup.Found found) {
    ControllerInfo info = found.info();
    Counters counters = new Counters();
    buffers = found.buffers();
    controller =
        new Controller(
            stack,
            hci,
            info,
            noDevices(),
            QUIRKS,
            new PairingPolicy(stack, () -> {}),
            () -> PairingQuestions.unattended("0000"),
            new Callbacks(Runnable::run, counters),
            counters,
            event -> {},
            gone);
    links = new Links(controller, buffers);
    pager = new Pager(controller, links);
    inquirer = new Inquirer(controller, pager);
    security = new ClassicSecurity(controller, links);
    L2cap l2cap = new L2cap(controller, links, pager, security);
    OwnIdentity identity = new OwnIdentity(new LeAddress(info.address(), false), IRK);
    le =
        new LowEnergy(controller, null, links, l2cap, identity, new MediaActivity(stack, () -> {}));
    smp = new LeSecurity(controller, links, l2cap, identity);
    if (info.has(Bearer.CLASSIC)) {
      pager.open();
    }
    return Futures.inOrder(ControllerSetup.commonSteps(hci, () -> info), Supplier::get)
        .thenCompose(unused -> le.open())
        .thenCompose(
            unused -> Futures.inOrder(ControllerSetup.classicSteps(hci, info), Supplier::get));
  }

  private static Devices noDevices() {
    try {
      return new Devices(new Store(NOWHERE, write -> {}), device -> {});
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}

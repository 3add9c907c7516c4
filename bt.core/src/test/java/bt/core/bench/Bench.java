package bt.core.bench;

import static org.assertj.core.api.Assertions.assertThat;

import bt.api.Address;
import bt.api.Bearer;
import bt.api.BluetoothException;
import bt.api.adapter.Event;
import bt.api.adapter.PairingAgent;
import bt.core.device.ControllerInfo;
import bt.core.device.Devices;
import bt.core.device.LinkKey;
import bt.core.device.PairingPolicy;
import bt.core.device.PairingQuestions;
import bt.core.device.Quirks;
import bt.core.device.RemoteDevice;
import bt.core.l2cap.L2cap;
import bt.core.link.ClassicSecurity;
import bt.core.link.Controller;
import bt.core.link.Link;
import bt.core.link.Links;
import bt.core.link.Pager;
import bt.core.runtime.Callbacks;
import bt.core.runtime.Counters;
import bt.core.runtime.StackThread;
import bt.core.store.Store;
import bt.hci.host.Hci;
import bt.hci.packet.Informational;
import bt.hci.transport.HciPacket;
import bt.testkit.Hex;
import bt.testkit.ManualScheduler;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** The core's protocol layers on a {@link ScriptedController}, on one thread and a manual clock. */
public final class Bench implements Hci.Observer {
  public static final Address LOCAL = Address.parse("0A:0B:0C:0D:0E:0F");
  public static final Address PEER = Address.parse("11:22:33:44:55:66");

  /** {@link #PEER} as HCI spells it. */
  public static final String PEER_HEX = "665544332211";

  public static final int HANDLE = 0x002A;
  public static final String HANDLE_HEX = "2a00";
  public static final String KEY_HEX = "000102030405060708090a0b0c0d0e0f";

  /** Read once, as fuzzers make a bench for each input. */
  private static final Quirks BUILT_IN_QUIRKS = Quirks.load(Path.of("target", "no-quirks.conf"));

  private static final long DUAL_MODE = 1L << 38 | 1L << 48 | 1L << 51;

  public final ManualScheduler clock = new ManualScheduler();
  public final TaskQueue tasks = new TaskQueue();
  public final Counters counters = new Counters();
  public final List<Event> events = new ArrayList<>();
  public final ScriptedController chip;
  public final Controller controller;
  public final Links links;
  public final Pager pager;
  public final ClassicSecurity security;
  public final L2cap l2cap;
  public PairingAgent agent = PairingQuestions.unattended("0000");

  public Bench(Path home) {
    this(home, 0);
  }

  public Bench(Path home, long leFeatures) {
    StackThread stack = new StackThread(tasks::executeStrictly, tasks, clock);
    Hci hci = new Hci(stack, stack, stack, this);
    chip = new ScriptedController(hci.receiver());
    hci.attach(chip);
    BitSet commands = new BitSet();
    commands.set(0, 512);
    ControllerInfo info =
        new ControllerInfo(
            LOCAL,
            new Informational.Version(12, 0, 12, 0xFFFF, 0),
            commands,
            DUAL_MODE,
            leFeatures);
    controller =
        new Controller(
            stack,
            hci,
            info,
            loadDevices(home),
            Files.exists(home.resolve("quirks.conf"))
                ? Quirks.load(home.resolve("quirks.conf"))
                : BUILT_IN_QUIRKS,
            new PairingPolicy(stack, () -> {}),
            () -> agent,
            new Callbacks(tasks, counters),
            counters,
            events::add,
            new CompletableFuture<>());
    links =
        new Links(
            controller,
            Map.of(Bearer.CLASSIC, hci.buffers(0xFFFF, 8), Bearer.LE, hci.buffers(0xFFFF, 8)));
    pager = new Pager(controller, links);
    security = new ClassicSecurity(controller, links);
    l2cap = new L2cap(controller, links, pager, security);
    pager.open();
  }

  /** The failure of a future that has failed. */
  public static BluetoothException failureOf(CompletableFuture<?> future) {
    assertThat(future).isCompletedExceptionally();
    return future.handle((value, failure) -> BluetoothException.from(failure)).join();
  }

  /** Hexadecimal digits without their spaces, for comparing with what was sent. */
  public static String hex(String spaced) {
    return Hex.of(Hex.bytes(spaced));
  }

  public void settle() {
    tasks.runAll();
  }

  /** In small steps, so that timers which arm others run at their own times. */
  public void advance(Duration time) {
    settle();
    for (long left = time.toMillis(); left > 0; left -= 100) {
      clock.advance(Duration.ofMillis(Math.min(left, 100)));
      settle();
    }
  }

  public void event(int code, String hex) {
    settle();
    chip.event(code, hex);
    settle();
  }

  public void frame(int channelId, String hex) {
    settle();
    chip.frame(HANDLE, channelId, hex);
    settle();
  }

  public List<String> commands(int opcode) {
    settle();
    return chip.commands(opcode);
  }

  public List<String> frames(int channelId) {
    settle();
    return chip.frames(channelId);
  }

  public RemoteDevice peer() {
    return controller.devices().get(PEER);
  }

  /** The peer pages us. */
  public Link acceptLink() {
    event(0x04, PEER_HEX + "040424 01");
    event(0x03, "00" + HANDLE_HEX + PEER_HEX + "01 00");
    return links.find(HANDLE).orElseThrow();
  }

  /** A bonded peer pages us and encrypts the link. */
  public Link acceptEncryptedLink() {
    peer().bond(new LinkKey(Hex.bytes(KEY_HEX), 4));
    Link link = acceptLink();
    event(0x08, "00" + HANDLE_HEX + "01");
    return link;
  }

  @Override
  public void packet(HciPacket packet, boolean received) {}

  @Override
  public void dropped(String counter) {
    counters.add(counter);
  }

  @Override
  public void failed(BluetoothException cause) {
    controller.gone().completeExceptionally(cause);
  }

  private Devices loadDevices(Path home) {
    try {
      return new Devices(new Store(home, LOCAL, tasks), device -> {});
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}

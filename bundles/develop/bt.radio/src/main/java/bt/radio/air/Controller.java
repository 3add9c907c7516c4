package bt.radio.air;

import bt.api.Address;
import bt.api.io.ByteWriter;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;

/** All the state of a controller from one reset to the next. */
final class Controller {
  private static final long DEFAULT_EVENT_MASK = 0x0000_1FFF_FFFF_FFFFL;
  private static final long NANOS_PER_SLOT = 625_000;

  final Chip chip;
  final Air air;
  final Model model;
  final Commands commands = new Commands();
  final ClassicSettings settings = new ClassicSettings();
  final Identity identity;
  final Links links;
  final Inquiry inquiry;
  final Pager pager;
  final Connector connector;
  final LowEnergy le;
  private final Set<Alarm> alarms = new HashSet<>();
  private long eventMask = DEFAULT_EVENT_MASK;
  private boolean powered = true;

  private Controller(Chip chip) {
    this.chip = chip;
    this.air = chip.air;
    this.model = chip.model;
    this.identity = new Identity(this);
    this.links = new Links(this);
    this.inquiry = new Inquiry(this);
    this.pager = new Pager(this);
    this.connector = new Connector(this);
    this.le = new LowEnergy(this);
  }

  static Controller powerOn(Chip chip) {
    Controller controller = new Controller(chip);
    controller.install();
    chip.air.add(controller);
    return controller;
  }

  private void install() {
    commands.on(Opcode.RESET, in -> chip.reset());
    commands.on(Opcode.SET_EVENT_MASK, in -> eventMask = in.u64());
    identity.install(commands);
    links.install(commands);
    if (model.classic()) {
      settings.install(this);
      inquiry.install(commands);
      connector.install(commands);
      new RemoteInformation(this).install(commands);
      new LinkPolicy(this).install(commands);
      new ClassicSecurity(this).install(commands);
    }
    if (model.le()) {
      le.install(commands);
    }
  }

  void powerOff() {
    powered = false;
    air.remove(this);
    loseContact();
    List.copyOf(alarms).forEach(Alarm::cancel);
  }

  void loseContact() {
    connector.abandon();
    links.abandon();
  }

  void hardwareError(int code) {
    emit(EventCode.HARDWARE_ERROR, out -> out.u8(code));
  }

  /** The public address, which is all zeros if there is none. */
  Address address() {
    return model.hasAddress() ? chip.address : new Address(0);
  }

  boolean isPowered() {
    return powered;
  }

  boolean wants(EventCode event) {
    return powered && event.passes(eventMask);
  }

  /** Sends an event, unless the host has masked it. */
  void emit(EventCode event, Consumer<ByteWriter> parameters) {
    if (wants(event)) {
      chip.send(event.packet(parameters));
    }
  }

  /** False while the host is behind: it then misses what devices repeat anyway. */
  boolean hasRoomForReports() {
    return !chip.congested();
  }

  /** A timer that a reset cancels. */
  Alarm alarm() {
    return new Alarm(air.clock, alarms);
  }

  static Duration slots(int count) {
    return Duration.ofNanos(count * NANOS_PER_SLOT);
  }
}

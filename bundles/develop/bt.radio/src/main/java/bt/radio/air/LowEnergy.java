package bt.radio.air;

import static bt.radio.air.Refusal.allowed;
import static bt.radio.air.Refusal.present;
import static bt.radio.air.Refusal.require;
import static bt.radio.air.Refusal.valid;

import bt.api.Address;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The LE side of a controller, and what its roles share (7.8). */
final class LowEnergy {
  static final int MAX_LINKS = 128;
  private static final int ACCEPT_LIST_SIZE = 128;
  private static final long DEFAULT_EVENT_MASK = 0x1F;
  private static final long ALL_STATES = (1L << 42) - 1;

  // Feature bits (Core 5.4, Vol 6, Part B, 4.6).
  private static final long EXTENDED_REJECT_AND_PERIPHERAL_FEATURE_EXCHANGE = 1L << 2 | 1L << 3;
  private static final long CHANNEL_SELECTION_2 = 1L << 14;
  private static final Map<Opcode, Integer> FEATURE_BITS =
      Map.of(
          Opcode.LE_ENABLE_ENCRYPTION, 0,
          Opcode.LE_REMOTE_PARAMETER_REPLY, 1,
          Opcode.LE_SET_DATA_LENGTH, 5,
          Opcode.LE_SET_PHY, 8,
          Opcode.LE_SET_EXTENDED_ADVERTISING_ENABLE, 12);

  /** The two sets of commands of which a host may use one between resets (3.1.1). */
  enum Style {
    LEGACY,
    EXTENDED
  }

  final Advertiser advertiser;
  final Scanner scanner;
  final Initiator initiator;
  final LeLinkControl linkControl;
  final DirectTest test;
  final Set<LeAddress> acceptList = new HashSet<>();
  @Nullable Address randomAddress;
  private final Controller self;
  private long eventMask = DEFAULT_EVENT_MASK;
  private @Nullable Style style;

  LowEnergy(Controller self) {
    this.self = self;
    this.advertiser = new Advertiser(self);
    this.scanner = new Scanner(self);
    this.initiator = new Initiator(self);
    this.test = new DirectTest(self);
    this.linkControl = new LeLinkControl(self);
  }

  void install(Commands commands) {
    BufferPool buffers = self.links.leBuffers;
    commands.on(Opcode.LE_SET_EVENT_MASK, in -> eventMask = in.u64());
    commands.answer(
        Opcode.LE_READ_BUFFER_SIZE, (in, out) -> out.u16(buffers.packetSize).u8(buffers.count));
    commands.answer(Opcode.LE_READ_LOCAL_FEATURES, (in, out) -> out.u64(features()));
    commands.answer(Opcode.LE_READ_SUPPORTED_STATES, (in, out) -> out.u64(ALL_STATES));
    commands.on(Opcode.LE_SET_RANDOM_ADDRESS, this::setRandomAddress);
    installAcceptList(commands);
    new LegacyAdvertising(self).install();
    if (self.model.extendedAdvertising()) {
      new ExtendedAdvertising(self).install();
    }
    scanner.install();
    initiator.install();
    linkControl.install(commands);
    test.install(commands);
    new LeParameterUpdate(self).install(commands);
    new LeSecurity(self).install(commands);
  }

  /** Adds a command of one style, if this model has that style. None works during a test. */
  void answer(Style its, Opcode opcode, Commands.Handler handler) {
    if (its == Style.EXTENDED && !self.model.extendedAdvertising()) {
      return;
    }
    self.commands.answer(
        opcode,
        (in, out) -> {
          allowed(!test.isRunning() && (style == null || style == its));
          style = its;
          handler.run(in, out);
        });
  }

  void on(Style its, Opcode opcode, Consumer<ByteReader> handler) {
    answer(its, opcode, (in, out) -> handler.accept(in));
  }

  boolean isExtended() {
    return style == Style.EXTENDED;
  }

  long features() {
    long features = EXTENDED_REJECT_AND_PERIPHERAL_FEATURE_EXCHANGE | CHANNEL_SELECTION_2;
    for (Map.Entry<Opcode, Integer> feature : FEATURE_BITS.entrySet()) {
      features |= self.commands.has(feature.getKey()) ? 1L << feature.getValue() : 0;
    }
    return features;
  }

  boolean wants(LeEvent event) {
    return self.wants(EventCode.LE_META) && event.passes(eventMask);
  }

  void emit(LeEvent event, Consumer<ByteWriter> parameters) {
    if (wants(event)) {
      self.emit(EventCode.LE_META, out -> parameters.accept(out.u8(event.code)));
    }
  }

  /** The address of this type, or a refusal if the controller has none. */
  LeAddress ownAddress(int type, @Nullable Address random) {
    if (type == LeAddress.RANDOM) {
      return new LeAddress(type, present(random, Status.INVALID_PARAMETERS));
    }
    valid(self.model.hasAddress());
    return new LeAddress(type, self.address());
  }

  /** Whether LE has no use for the radio. */
  boolean isIdle() {
    return advertiser.enabledSets().isEmpty()
        && !scanner.isEnabled()
        && !initiator.isWaiting()
        && self.links.all(LeEnd.class).isEmpty();
  }

  boolean hasRoom() {
    return self.links.all(LeEnd.class).size() < MAX_LINKS;
  }

  boolean isConnectedTo(LeAddress peer) {
    return self.links.all(LeEnd.class).stream().anyMatch(end -> end.peer().address.equals(peer));
  }

  /** Sends whichever Connection Complete event the host has unmasked. */
  void connectionComplete(
      int status, int handle, boolean central, LeAddress peer, ConnectionParameters timing) {
    boolean enhanced = wants(LeEvent.ENHANCED_CONNECTION_COMPLETE);
    emit(
        enhanced ? LeEvent.ENHANCED_CONNECTION_COMPLETE : LeEvent.CONNECTION_COMPLETE,
        out -> {
          peer.write(out.u8(status).u16(handle).u8(central ? 0 : 1));
          timing.writeChosen(out.zeros(enhanced ? 12 : 0)).u8(0);
        });
  }

  private void setRandomAddress(ByteReader in) {
    boolean legacyAdvertising = !isExtended() && !advertiser.enabledSets().isEmpty();
    allowed(!legacyAdvertising && !scanner.isEnabled() && !initiator.isWaiting());
    randomAddress = in.address();
  }

  private void installAcceptList(Commands commands) {
    commands.answer(Opcode.LE_READ_ACCEPT_LIST_SIZE, (in, out) -> out.u8(ACCEPT_LIST_SIZE));
    commands.on(Opcode.LE_CLEAR_ACCEPT_LIST, in -> idleAcceptList().clear());
    commands.on(Opcode.LE_REMOVE_FROM_ACCEPT_LIST, in -> idleAcceptList().remove(entry(in)));
    commands.on(
        Opcode.LE_ADD_TO_ACCEPT_LIST,
        in -> {
          LeAddress entry = entry(in);
          require(
              idleAcceptList().size() < ACCEPT_LIST_SIZE || acceptList.contains(entry),
              Status.MEMORY_EXCEEDED);
          acceptList.add(entry);
        });
  }

  private Set<LeAddress> idleAcceptList() {
    allowed(
        !advertiser.usesAcceptList() && !scanner.usesAcceptList() && !initiator.usesAcceptList());
    return acceptList;
  }

  private static LeAddress entry(ByteReader in) {
    int type = in.u8();
    return type == LeAddress.ANONYMOUS.type()
        ? LeAddress.ANONYMOUS
        : new LeAddress(Refusal.within(type, LeAddress.PUBLIC, LeAddress.RANDOM), in.address());
  }
}

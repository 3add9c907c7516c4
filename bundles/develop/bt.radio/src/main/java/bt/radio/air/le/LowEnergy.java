package bt.radio.air.le;

import static bt.radio.air.hci.Refusal.allowed;

import bt.api.Address;
import bt.api.io.ByteReader;
import bt.radio.air.chip.Chip;
import bt.radio.air.hci.Hci;
import bt.radio.air.hci.Opcode;
import bt.radio.air.hci.Refusal;
import bt.radio.air.hci.Status;
import bt.radio.air.link.Link;
import bt.radio.air.link.Links;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** What the advertiser, the scanner and the initiator of a controller share (7.8). */
final class LowEnergy {
  private static final int MAX_LINKS = 128;
  private static final int ACCEPT_LIST_SIZE = 128;
  private static final long ALL_STATES = (1L << 42) - 1;

  /** The two sets of commands of which a host may use one between resets (3.1.1). */
  enum Style {
    LEGACY,
    EXTENDED
  }

  /** One of the three. */
  interface Role {
    boolean isActive();

    boolean usesAcceptList();

    default boolean usesRandomAddress() {
      return isActive();
    }
  }

  private final Chip chip;
  private final Links.Of<LeEnd> links;
  private final LeEnd.Control control;
  private final List<Role> roles = new ArrayList<>();
  private final Set<LeAddress> acceptList = new HashSet<>();
  private @Nullable Address randomAddress;
  private @Nullable Style style;
  private boolean testing;

  LowEnergy(Chip chip, Links.Of<LeEnd> links) {
    this.chip = chip;
    this.links = links;
    this.control = new LeEnd.Control(chip, links);
    chip.answer(Opcode.LE_READ_LOCAL_FEATURES, (in, out) -> out.u64(chip.identity().leFeatures()));
    chip.answer(Opcode.LE_READ_SUPPORTED_STATES, (in, out) -> out.u64(ALL_STATES));
    chip.on(Opcode.LE_SET_RANDOM_ADDRESS, this::setRandomAddress);
    chip.answer(Opcode.LE_READ_ACCEPT_LIST_SIZE, (in, out) -> out.u8(ACCEPT_LIST_SIZE));
    chip.on(Opcode.LE_CLEAR_ACCEPT_LIST, in -> idleAcceptList().clear());
    chip.on(Opcode.LE_REMOVE_FROM_ACCEPT_LIST, in -> idleAcceptList().remove(entry(in)));
    chip.on(Opcode.LE_ADD_TO_ACCEPT_LIST, in -> addToAcceptList(entry(in)));
  }

  Chip chip() {
    return chip;
  }

  void add(Role role) {
    roles.add(role);
  }

  /** Adds a command of one style, if this model has that style. None works during a test. */
  void answer(Style its, Opcode opcode, Hci.Handler handler) {
    if (its == Style.LEGACY || chip.model().extendedAdvertising()) {
      chip.answer(
          opcode,
          (in, out) -> {
            allowed(!testing && (style == null || style == its));
            style = its;
            handler.run(in, out);
          });
    }
  }

  void on(Style its, Opcode opcode, Consumer<ByteReader> handler) {
    answer(its, opcode, (in, out) -> handler.accept(in));
  }

  boolean isExtended() {
    return style == Style.EXTENDED;
  }

  /** Begins or ends a test, which needs the radio to itself. */
  void setTesting(boolean begin) {
    boolean idle = roles.stream().noneMatch(Role::isActive) && links.all().isEmpty();
    allowed(begin ? !testing && idle : testing);
    testing = begin;
  }

  /** The address of this type, or a refusal if the controller has none. */
  LeAddress ownAddress(int type) {
    return ownAddress(type, randomAddress);
  }

  LeAddress ownAddress(int type, @Nullable Address random) {
    if (type == LeAddress.RANDOM) {
      return new LeAddress(type, Refusal.present(random, Status.INVALID_PARAMETERS));
    }
    Refusal.valid(chip.model().hasAddress());
    return new LeAddress(type, chip.address());
  }

  boolean isOnAcceptList(LeAddress device) {
    return acceptList.contains(device);
  }

  boolean hasRoom() {
    return links.all().size() < MAX_LINKS;
  }

  boolean isConnectedTo(LeAddress peer) {
    return links.all().stream().anyMatch(end -> end.peer().address().equals(peer));
  }

  LeEnd newEnd(Link<LeEnd> link, LeAddress own, int phy) {
    return links.add(new LeEnd(link, chip, control, own, phy));
  }

  /** Tells the host that no link came of its advertising or initiating. */
  void connectionFailed(int status, boolean central, LeAddress peer) {
    ConnectionParameters.NONE.reportConnection(chip, status, 0, central, peer);
  }

  private void setRandomAddress(ByteReader in) {
    allowed(roles.stream().noneMatch(Role::usesRandomAddress));
    randomAddress = in.address();
  }

  private void addToAcceptList(LeAddress entry) {
    boolean fits = idleAcceptList().size() < ACCEPT_LIST_SIZE || acceptList.contains(entry);
    Refusal.require(fits, Status.MEMORY_EXCEEDED);
    acceptList.add(entry);
  }

  private Set<LeAddress> idleAcceptList() {
    allowed(roles.stream().noneMatch(Role::usesAcceptList));
    return acceptList;
  }

  private static LeAddress entry(ByteReader in) {
    int type = in.u8();
    return type == LeAddress.ANONYMOUS.type()
        ? LeAddress.ANONYMOUS
        : new LeAddress(Refusal.within(type, LeAddress.PUBLIC, LeAddress.RANDOM), in.address());
  }
}

package bt.radio.air.le;

import static bt.radio.air.hci.Refusal.flag;
import static bt.radio.air.le.LowEnergy.Style.EXTENDED;
import static bt.radio.air.le.LowEnergy.Style.LEGACY;

import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.radio.air.chip.Chip;
import bt.radio.air.hci.Opcode;
import bt.radio.air.hci.Refusal;
import bt.radio.air.hci.Status;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** A controller's advertising sets (7.8.52 to 7.8.60). The legacy commands steer the first. */
final class Advertiser implements LowEnergy.Role {
  private static final int MAX_SETS = 16;
  private static final int LAST_HANDLE = 0xEF;

  private final LowEnergy le;
  private final Map<Integer, AdvertisingSet> sets = new TreeMap<>();

  Advertiser(LowEnergy le) {
    this.le = le;
    le.chip().expose(Advertiser.class, this);
    le.on(LEGACY, Opcode.LE_SET_ADVERTISING_PARAMETERS, this::setLegacyParameters);
    le.answer(LEGACY, Opcode.LE_READ_ADVERTISING_POWER, (in, out) -> out.u8(Chip.TX_POWER));
    le.on(LEGACY, Opcode.LE_SET_ADVERTISING_DATA, in -> obtain(0).setLegacyPayload(false, in));
    le.on(LEGACY, Opcode.LE_SET_SCAN_RESPONSE, in -> obtain(0).setLegacyPayload(true, in));
    le.on(LEGACY, Opcode.LE_SET_ADVERTISING_ENABLE, in -> obtain(0).setLegacyEnable(flag(in.u8())));
    le.on(
        EXTENDED,
        Opcode.LE_SET_ADVERTISING_SET_ADDRESS,
        in -> named(in).setRandomAddress(in.address()));
    le.answer(EXTENDED, Opcode.LE_SET_EXTENDED_ADVERTISING_PARAMETERS, this::setParameters);
    le.on(EXTENDED, Opcode.LE_SET_EXTENDED_ADVERTISING_DATA, in -> named(in).setPayload(false, in));
    le.on(EXTENDED, Opcode.LE_SET_EXTENDED_SCAN_RESPONSE, in -> named(in).setPayload(true, in));
    le.on(EXTENDED, Opcode.LE_SET_EXTENDED_ADVERTISING_ENABLE, this::setEnable);
    le.answer(
        EXTENDED,
        Opcode.LE_READ_MAXIMUM_ADVERTISING_LENGTH,
        (in, out) -> out.u16(AdvertisingParameters.MAX_DATA));
    le.answer(EXTENDED, Opcode.LE_READ_NUMBER_OF_SETS, (in, out) -> out.u8(MAX_SETS));
    le.on(EXTENDED, Opcode.LE_REMOVE_ADVERTISING_SET, in -> remove(List.of(named(in))));
    le.on(EXTENDED, Opcode.LE_CLEAR_ADVERTISING_SETS, in -> remove(List.copyOf(sets.values())));
  }

  /** The enabled sets of all that a controller can hear. */
  static List<AdvertisingSet> around(Chip chip) {
    return chip.inRange(Advertiser.class).stream().flatMap(it -> it.enabled().stream()).toList();
  }

  @Override
  public boolean isActive() {
    return !enabled().isEmpty();
  }

  @Override
  public boolean usesAcceptList() {
    return enabled().stream().anyMatch(AdvertisingSet::usesAcceptList);
  }

  @Override
  public boolean usesRandomAddress() {
    return !le.isExtended() && isActive();
  }

  private List<AdvertisingSet> enabled() {
    return sets.values().stream().filter(AdvertisingSet::isEnabled).toList();
  }

  private AdvertisingSet obtain(int handle) {
    Refusal.require(sets.size() < MAX_SETS || sets.containsKey(handle), Status.MEMORY_EXCEEDED);
    return sets.computeIfAbsent(handle, unused -> new AdvertisingSet(le, handle));
  }

  private AdvertisingSet named(ByteReader in) {
    int handle = Refusal.within(in.u8(), 0, LAST_HANDLE);
    return Refusal.present(sets.get(handle), Status.UNKNOWN_ADVERTISING_SET);
  }

  private void remove(List<AdvertisingSet> unwanted) {
    Refusal.allowed(unwanted.stream().noneMatch(AdvertisingSet::isEnabled));
    sets.values().removeAll(unwanted);
  }

  private void setLegacyParameters(ByteReader in) {
    Refusal.allowed(!isActive());
    obtain(0).setParameters(AdvertisingParameters.readLegacy(in));
  }

  private void setParameters(ByteReader in, ByteWriter out) {
    int handle = Refusal.within(in.u8(), 0, LAST_HANDLE);
    AdvertisingParameters parameters = AdvertisingParameters.readExtended(in);
    obtain(handle).setParameters(parameters);
    out.u8(Chip.TX_POWER);
  }

  private void setEnable(ByteReader in) {
    boolean enable = flag(in.u8());
    int count = Refusal.within(in.u8(), enable ? 1 : 0, 0x3F);
    Refusal.valid(in.remaining() == 4 * count);
    if (count == 0) {
      sets.values().forEach(AdvertisingSet::disable);
    }
    // Every set is checked before any is changed.
    Map<AdvertisingSet, Runnable> changes = new LinkedHashMap<>();
    for (int i = 0; i < count; i++) {
      AdvertisingSet set = named(in);
      int duration = in.u16();
      int events = in.u8();
      Refusal.valid(!changes.containsKey(set));
      changes.put(set, enable ? set.enabling(duration, events) : set::disable);
    }
    changes.values().forEach(Runnable::run);
  }
}

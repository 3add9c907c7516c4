package bt.radio.air.le;

import bt.api.Bearer;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.radio.air.chip.Chip;
import bt.radio.air.hci.Event;
import bt.radio.air.hci.Opcode;
import bt.radio.air.hci.Refusal;
import bt.radio.air.hci.Status;
import bt.radio.air.link.Link;
import bt.radio.air.link.LinkEnd;
import bt.radio.air.link.Links;
import java.time.Duration;
import java.util.List;

/** One end of an LE link, with its data length and its PHY. The initiator is the central. */
final class LeEnd extends LinkEnd<LeEnd> {
  static final Duration RESPONSE_TIMEOUT = Duration.ofSeconds(40);

  /** The longest packet in one direction, in octets and in microseconds (7.8.33). */
  private record DataLength(int octets, int time) {
    static final DataLength INITIAL = new DataLength(27, 328);
    static final DataLength MAXIMUM = new DataLength(251, 2120);

    static DataLength read(ByteReader in) {
      int octets = Refusal.within(in.u16(), INITIAL.octets, MAXIMUM.octets);
      return new DataLength(octets, Refusal.within(in.u16(), INITIAL.time, 0x4290));
    }

    ByteWriter write(ByteWriter out) {
      return out.u16(octets).u16(time);
    }
  }

  /** A controller's defaults for new links, and the commands that change its ends. */
  static final class Control {
    private DataLength length = DataLength.INITIAL;
    private Phys phys = Phys.ANY;

    Control(Chip chip, Links.Of<LeEnd> links) {
      chip.answer(Opcode.LE_READ_SUGGESTED_DATA_LENGTH, (in, out) -> length.write(out));
      chip.on(Opcode.LE_WRITE_SUGGESTED_DATA_LENGTH, in -> length = DataLength.read(in));
      chip.answer(
          Opcode.LE_READ_MAXIMUM_DATA_LENGTH,
          (in, out) -> DataLength.MAXIMUM.write(DataLength.MAXIMUM.write(out)));
      chip.on(Opcode.LE_SET_DEFAULT_PHY, in -> phys = Phys.read(in));
      links.on(Opcode.LE_READ_REMOTE_FEATURES, (end, in) -> end.reportFeatures());
      links.answer(Opcode.LE_SET_DATA_LENGTH, (end, in, out) -> end.setLength(DataLength.read(in)));
      links.answer(Opcode.LE_READ_PHY, (end, in, out) -> end.writePhys(out));
      links.on(Opcode.LE_SET_PHY, (end, in) -> end.setPhys(Phys.read(in)));
    }
  }

  private final Control defaults;
  private final LeAddress address;
  private DataLength length = DataLength.INITIAL;
  private Phys preferredPhys;
  private int phy;

  LeEnd(Link<LeEnd> link, Chip chip, Control defaults, LeAddress address, int phy) {
    super(link, chip, Bearer.LE);
    this.defaults = defaults;
    this.address = address;
    this.preferredPhys = defaults.phys;
    this.phy = phy;
  }

  LeAddress address() {
    return address;
  }

  void applySuggestedLength() {
    setLength(defaults.length);
  }

  @Override
  protected int airPayload() {
    return length.octets();
  }

  private void reportFeatures() {
    long features = peer().chip().identity().leFeatures();
    report(Event.LE_REMOTE_FEATURES_COMPLETE, Status.SUCCESS, out -> out.u64(features));
  }

  private void setLength(DataLength wanted) {
    DataLength before = length;
    length = new DataLength(wanted.octets(), Math.min(wanted.time(), DataLength.MAXIMUM.time()));
    if (!length.equals(before)) {
      both().forEach(LeEnd::reportLengths);
    }
  }

  private void reportLengths() {
    chip()
        .emit(
            Event.LE_DATA_LENGTH_CHANGE,
            out -> peer().length.write(length.write(out.u16(handle()))));
  }

  private void setPhys(Phys preferred) {
    preferredPhys = preferred;
    boolean changed = false;
    for (LeEnd end : both()) {
      int next = end.preferredPhys.towards(end.peer().preferredPhys, end.phy);
      changed |= next != end.phy;
      end.phy = next;
    }
    for (LeEnd end : changed ? both() : List.of(this)) {
      end.report(Event.LE_PHY_UPDATE_COMPLETE, Status.SUCCESS, end::writePhys);
    }
  }

  private void writePhys(ByteWriter out) {
    out.u8(phy).u8(peer().phy);
  }
}

package bt.radio.air;

import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import java.util.List;

/** Features, data length and PHY of LE links, with the defaults for new ones. */
final class LeLinkControl {
  private final Controller self;
  private DataLength suggestedLength = DataLength.INITIAL;
  private Phys defaultPhys = Phys.ANY;

  LeLinkControl(Controller self) {
    this.self = self;
  }

  void install(Commands commands) {
    commands.on(Opcode.LE_READ_REMOTE_FEATURES, this::readRemoteFeatures);
    commands.answer(
        Opcode.LE_SET_DATA_LENGTH,
        (in, out) -> changeLength(self.links.named(LeEnd.class, in, out), DataLength.read(in)));
    commands.answer(Opcode.LE_READ_SUGGESTED_DATA_LENGTH, (in, out) -> suggestedLength.write(out));
    commands.on(Opcode.LE_WRITE_SUGGESTED_DATA_LENGTH, in -> suggestedLength = DataLength.read(in));
    commands.answer(
        Opcode.LE_READ_MAXIMUM_DATA_LENGTH,
        (in, out) -> DataLength.MAXIMUM.write(DataLength.MAXIMUM.write(out)));
    commands.answer(
        Opcode.LE_READ_PHY, (in, out) -> writePhys(self.links.named(LeEnd.class, in, out), out));
    commands.on(Opcode.LE_SET_DEFAULT_PHY, in -> defaultPhys = Phys.read(in));
    commands.on(Opcode.LE_SET_PHY, this::setPhy);
  }

  void applyDefaults(LeEnd end) {
    end.preferredPhys = defaultPhys;
    changeLength(end, suggestedLength);
  }

  private void readRemoteFeatures(ByteReader in) {
    LeEnd end = self.links.named(LeEnd.class, in);
    self.le.emit(
        LeEvent.REMOTE_FEATURES_COMPLETE,
        out -> out.u8(Status.SUCCESS).u16(end.handle).u64(end.peer().owner.le.features()));
  }

  private static void changeLength(LeEnd end, DataLength wanted) {
    if (wanted.supported().equals(end.transmitLength)) {
      return;
    }
    end.transmitLength = wanted.supported();
    for (LeEnd each : end.link.ends()) {
      each.owner.le.emit(
          LeEvent.DATA_LENGTH_CHANGE,
          out -> each.peer().transmitLength.write(each.transmitLength.write(out.u16(each.handle))));
    }
  }

  private void setPhy(ByteReader in) {
    LeEnd end = self.links.named(LeEnd.class, in);
    end.preferredPhys = Phys.read(in);
    boolean changed = false;
    for (LeEnd each : end.link.ends()) {
      int phy = each.preferredPhys.towards(each.peer().preferredPhys, each.transmitPhy);
      changed |= phy != each.transmitPhy;
      each.transmitPhy = phy;
    }
    for (LeEnd each : changed ? end.link.ends() : List.of(end)) {
      each.owner.le.emit(
          LeEvent.PHY_UPDATE_COMPLETE,
          out -> writePhys(each, out.u8(Status.SUCCESS).u16(each.handle)));
    }
  }

  private static void writePhys(LeEnd end, ByteWriter out) {
    out.u8(end.transmitPhy).u8(end.peer().transmitPhy);
  }
}

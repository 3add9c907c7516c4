package bt.radio.air;

import bt.api.io.ByteWriter;

/** What a controller says about itself (7.4). Its features follow from the commands it has. */
final class Identity {
  /** The company identifier that is set aside for tests, so that no host loads a chip driver. */
  private static final int COMPANY = 0xFFFF;

  // Bits of the feature pages (Core 5.4, Vol 2, Part C, 3.3).
  private static final long MULTI_SLOT_AND_EDR_PACKETS =
      1L | 1L << 1 | 1L << 25 | 1L << 26 | 1L << 39 | 1L << 40;
  private static final long ENCRYPTION = 1L << 2;
  private static final long SLOT_OFFSET_AND_ROLE_SWITCH = 1L << 3 | 1L << 5;
  private static final long SNIFF = 1L << 7;
  private static final long INTERLACED_SCANS = 1L << 28 | 1L << 29;
  private static final long RSSI_WITH_INQUIRY_RESULTS = 1L << 30;
  private static final long NO_BR_EDR = 1L << 37;
  private static final long LE = 1L << 38;
  private static final long PAUSE_ENCRYPTION = 1L << 42;
  private static final long EXTENDED_INQUIRY_RESPONSE = 1L << 48;
  private static final long SIMULTANEOUS_LE_AND_BR_EDR = 1L << 49;
  private static final long SIMPLE_PAIRING_AND_ENCAPSULATED_PDU = 1L << 51 | 1L << 52;
  private static final long NON_FLUSHABLE_PACKETS = 1L << 54;
  private static final long SUPERVISION_TIMEOUT_EVENT = 1L << 56;
  private static final long EXTENDED_FEATURES = 1L << 63;
  private static final long HOST_SIMPLE_PAIRING = 1L;
  private static final long HOST_LE = 1L << 1;
  private static final long HOST_SECURE_CONNECTIONS = 1L << 3;
  private static final long SECURE_CONNECTIONS = 1L << 8;

  private final Controller self;

  Identity(Controller self) {
    this.self = self;
  }

  void install(Commands commands) {
    commands.answer(
        Opcode.READ_LOCAL_VERSION, (in, out) -> writeVersion(out.u8(self.model.version()).u16(0)));
    commands.answer(Opcode.READ_LOCAL_COMMANDS, (in, out) -> out.bytes(commands.mask()));
    commands.answer(Opcode.READ_LOCAL_FEATURES, (in, out) -> out.u64(features(0)));
    commands.answer(Opcode.READ_BD_ADDR, (in, out) -> out.address(self.address()));
    if (self.model.classic()) {
      commands.answer(
          Opcode.READ_LOCAL_EXTENDED_FEATURES,
          (in, out) -> writeFeatures(Refusal.within(in.u8(), 0, lastPage()), out));
    }
  }

  /** The link layer's version, company and subversion. */
  void writeVersion(ByteWriter out) {
    out.u8(self.model.version()).u16(COMPANY).u16(0);
  }

  void writeFeatures(int page, ByteWriter out) {
    out.u8(page).u8(lastPage()).u64(features(page));
  }

  long features(int page) {
    ClassicSettings host = self.settings;
    return switch (page) {
      case 0 -> basicFeatures();
      case 1 ->
          when(host.simplePairing.isOn(), HOST_SIMPLE_PAIRING)
              | when(host.leHost.isOn(), HOST_LE)
              | when(host.secureConnections.isOn(), HOST_SECURE_CONNECTIONS);
      case 2 -> with(Opcode.WRITE_SECURE_CONNECTIONS_HOST_SUPPORT, SECURE_CONNECTIONS);
      default -> 0;
    };
  }

  /** Page 1 is there even if it is empty: Linux reads it whenever there are extended features. */
  private int lastPage() {
    return features(2) == 0 ? 1 : 2;
  }

  private long basicFeatures() {
    Model model = self.model;
    return with(Opcode.CREATE_CONNECTION, MULTI_SLOT_AND_EDR_PACKETS)
        | with(Opcode.SET_CONNECTION_ENCRYPTION, ENCRYPTION)
        | with(Opcode.SWITCH_ROLE, SLOT_OFFSET_AND_ROLE_SWITCH)
        | with(Opcode.SNIFF_MODE, SNIFF)
        | with(Opcode.WRITE_PAGE_SCAN_TYPE, INTERLACED_SCANS)
        | with(Opcode.WRITE_INQUIRY_MODE, RSSI_WITH_INQUIRY_RESULTS)
        | with(Opcode.WRITE_EXTENDED_INQUIRY_RESPONSE, EXTENDED_INQUIRY_RESPONSE)
        | with(Opcode.WRITE_SIMPLE_PAIRING_MODE, SIMPLE_PAIRING_AND_ENCAPSULATED_PDU)
        | with(Opcode.WRITE_LE_HOST_SUPPORT, SIMULTANEOUS_LE_AND_BR_EDR)
        | with(Opcode.READ_LOCAL_EXTENDED_FEATURES, EXTENDED_FEATURES)
        | when(!model.classic(), NO_BR_EDR)
        | when(model.le(), LE)
        | when(
            model.classic() && model.modern(),
            PAUSE_ENCRYPTION | NON_FLUSHABLE_PACKETS | SUPERVISION_TIMEOUT_EVENT);
  }

  private long with(Opcode command, long bits) {
    return when(self.commands.has(command), bits);
  }

  private static long when(boolean condition, long bits) {
    return condition ? bits : 0;
  }
}

package bt.radio.air.chip;

import bt.api.Address;
import bt.api.io.ByteWriter;
import bt.radio.air.hci.Hci;
import bt.radio.air.hci.Opcode;
import bt.radio.air.hci.Refusal;
import java.util.function.BooleanSupplier;
import java.util.function.IntSupplier;

/** What a controller says about itself (7.4). Its features follow from the commands it has. */
public final class Identity {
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

  // LE's feature bits (Core 5.4, Vol 6, Part B, 4.6).
  private static final long LE_ENCRYPTION = 1L;
  private static final long PARAMETER_REQUEST = 1L << 1;
  private static final long EXTENDED_REJECT_AND_PERIPHERAL_FEATURE_EXCHANGE = 1L << 2 | 1L << 3;
  private static final long DATA_LENGTH_EXTENSION = 1L << 5;
  private static final long LE_2M_PHY = 1L << 8;
  private static final long EXTENDED_ADVERTISING = 1L << 12;
  private static final long CHANNEL_SELECTION_2 = 1L << 14;

  private final Hci hci;
  private final Model model;
  private IntSupplier simplePairing = () -> 0;
  private IntSupplier leHost = () -> 0;
  private int secureConnections;

  Identity(Hci hci, Model model, Address address) {
    this.hci = hci;
    this.model = model;
    hci.answer(
        Opcode.READ_LOCAL_VERSION, (in, out) -> writeVersion(out.u8(model.version()).u16(0)));
    hci.answer(Opcode.READ_LOCAL_COMMANDS, (in, out) -> out.bytes(hci.supportedCommands()));
    hci.answer(Opcode.READ_LOCAL_FEATURES, (in, out) -> out.u64(features(0)));
    hci.answer(Opcode.READ_BD_ADDR, (in, out) -> out.address(address));
  }

  /** Adds Classic's further pages, and the commands by which a host sets its own features. */
  public void addExtendedFeatures(BooleanSupplier peerMayHaveRead) {
    hci.answer(
        Opcode.READ_LOCAL_EXTENDED_FEATURES,
        (in, out) -> writeFeatures(Refusal.within(in.u8(), 0, lastPage()), out));
    if (model.le()) {
      leHost = hci.setting(Opcode.READ_LE_HOST_SUPPORT, Opcode.WRITE_LE_HOST_SUPPORT, 0, 0, 1);
    }
    if (model.modern()) {
      simplePairing =
          hci.setting(Opcode.READ_SIMPLE_PAIRING_MODE, Opcode.WRITE_SIMPLE_PAIRING_MODE, 0, 0, 1);
      hci.answer(
          Opcode.READ_SECURE_CONNECTIONS_HOST_SUPPORT, (in, out) -> out.u8(secureConnections));
      hci.on(
          Opcode.WRITE_SECURE_CONNECTIONS_HOST_SUPPORT,
          in -> {
            int enable = Refusal.within(in.u8(), 0, 1);
            Refusal.allowed(!peerMayHaveRead.getAsBoolean()); // 7.3.92
            secureConnections = enable;
          });
    }
  }

  public boolean hasSimplePairing() {
    return simplePairing.getAsInt() != 0;
  }

  public boolean hasSecureConnections() {
    return hasSimplePairing() && secureConnections != 0;
  }

  /** The link layer's version, company and subversion. */
  public void writeVersion(ByteWriter out) {
    out.u8(model.version()).u16(COMPANY).u16(0);
  }

  public void writeFeatures(int page, ByteWriter out) {
    out.u8(page).u8(lastPage()).u64(features(page));
  }

  public long features(int page) {
    return switch (page) {
      case 0 -> basicFeatures();
      case 1 ->
          when(hasSimplePairing(), HOST_SIMPLE_PAIRING)
              | when(leHost.getAsInt() != 0, HOST_LE)
              | when(secureConnections != 0, HOST_SECURE_CONNECTIONS);
      case 2 -> with(Opcode.WRITE_SECURE_CONNECTIONS_HOST_SUPPORT, SECURE_CONNECTIONS);
      default -> 0;
    };
  }

  public long leFeatures() {
    return with(Opcode.LE_ENABLE_ENCRYPTION, LE_ENCRYPTION)
        | with(Opcode.LE_REMOTE_PARAMETER_REPLY, PARAMETER_REQUEST)
        | with(Opcode.LE_SET_DATA_LENGTH, DATA_LENGTH_EXTENSION)
        | with(Opcode.LE_SET_PHY, LE_2M_PHY)
        | with(Opcode.LE_SET_EXTENDED_ADVERTISING_ENABLE, EXTENDED_ADVERTISING)
        | EXTENDED_REJECT_AND_PERIPHERAL_FEATURE_EXCHANGE
        | CHANNEL_SELECTION_2;
  }

  /** Page 1 is there even if it is empty: Linux reads it whenever there are extended features. */
  private int lastPage() {
    return features(2) == 0 ? 1 : 2;
  }

  private long basicFeatures() {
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
    return when(hci.has(command), bits);
  }

  private static long when(boolean condition, long bits) {
    return condition ? bits : 0;
  }
}

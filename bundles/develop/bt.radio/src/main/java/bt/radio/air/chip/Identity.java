package bt.radio.air.chip;

import bt.api.Address;
import bt.api.io.ByteWriter;
import bt.radio.air.hci.Hci;
import bt.radio.air.hci.Opcode;
import bt.radio.air.hci.Refusal;
import java.util.function.BooleanSupplier;
import java.util.function.IntSupplier;
import java.util.stream.IntStream;

/** What a controller says about itself (7.4). Its features follow from the commands it has. */
public final class Identity {
  /** The company identifier that is set aside for tests, so that no host loads a chip driver. */
  private static final int COMPANY = 0xFFFF;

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

  /** A page of Classic's feature bits (Core 5.4, Vol 2, Part C, 3.3). */
  public long features(int page) {
    return switch (page) {
      case 0 -> basicFeatures();
      case 1 ->
          when(hasSimplePairing(), 0) // Secure Simple Pairing (Host Support)
              | when(leHost.getAsInt() != 0, 1) // LE Supported (Host)
              | when(secureConnections != 0, 3); // Secure Connections (Host Support)
      case 2 -> with(Opcode.WRITE_SECURE_CONNECTIONS_HOST_SUPPORT, 8); // Secure Connections
      default -> 0;
    };
  }

  /** LE's feature bits (Core 5.4, Vol 6, Part B, 4.6). */
  public long leFeatures() {
    return with(Opcode.LE_ENABLE_ENCRYPTION, 0) // LE Encryption
        | with(Opcode.LE_REMOTE_PARAMETER_REPLY, 1) // Connection Parameters Request
        | with(Opcode.LE_SET_DATA_LENGTH, 5) // Data Packet Length Extension
        | with(Opcode.LE_SET_PHY, 8) // LE 2M PHY
        | with(Opcode.LE_SET_EXTENDED_ADVERTISING_ENABLE, 12) // Extended Advertising
        | when(true, 2, 3, 14); // Extended Reject, peripheral feature exchange, Channel Selection 2
  }

  /** Page 1 is there even if it is empty: Linux reads it whenever there are extended features. */
  private int lastPage() {
    return features(2) == 0 ? 1 : 2;
  }

  private long basicFeatures() {
    return with(Opcode.CREATE_CONNECTION, 0, 1, 25, 26, 39, 40) // Multi-slot and EDR packets
        | with(Opcode.SET_CONNECTION_ENCRYPTION, 2) // Encryption
        | with(Opcode.SWITCH_ROLE, 3, 5) // Slot offset, role switch
        | with(Opcode.SNIFF_MODE, 7) // Sniff mode
        | with(Opcode.WRITE_PAGE_SCAN_TYPE, 28, 29) // Interlaced scans
        | with(Opcode.WRITE_INQUIRY_MODE, 30) // RSSI with inquiry results
        | with(Opcode.WRITE_EXTENDED_INQUIRY_RESPONSE, 48) // Extended Inquiry Response
        | with(Opcode.WRITE_SIMPLE_PAIRING_MODE, 51, 52) // Secure Simple Pairing, encapsulated PDU
        | with(Opcode.WRITE_LE_HOST_SUPPORT, 49) // Simultaneous LE and BR/EDR
        | with(Opcode.READ_LOCAL_EXTENDED_FEATURES, 63) // Extended features
        | when(!model.classic(), 37) // BR/EDR Not Supported
        | when(model.le(), 38) // LE Supported (Controller)
        // Pause encryption, non-flushable packets, the event for a new supervision timeout
        | when(model.classic() && model.modern(), 42, 54, 56);
  }

  private long with(Opcode command, int... bits) {
    return when(hci.has(command), bits);
  }

  private static long when(boolean condition, int... bits) {
    return condition ? IntStream.of(bits).mapToLong(bit -> 1L << bit).sum() : 0;
  }
}

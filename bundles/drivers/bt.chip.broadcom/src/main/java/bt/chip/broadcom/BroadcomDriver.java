package bt.chip.broadcom;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.Settings;
import bt.api.adapter.Adapter;
import bt.api.adapter.RadioTime;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.io.Text;
import bt.hci.chip.Chip;
import bt.hci.chip.ChipDriver;
import bt.hci.transport.Uart;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import org.osgi.framework.BundleContext;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;

/**
 * Broadcom's controllers, and those of Cypress and Infineon, who took them over. The commands and
 * their order are those of Linux's {@code btbcm.c} and {@code hci_bcm.c}.
 */
@Component
public final class BroadcomDriver implements ChipDriver {
  private static final int INFINEON = 0x0009;
  private static final int BROADCOM = 0x000F;
  private static final int CYPRESS = 0x0131;
  private static final int CORE_5_0 = 9;

  private static final int READ_BD_ADDR = 0x1009;
  private static final int WRITE_BD_ADDR = 0xFC01;

  /** Android's HCI requirements: LE Get Vendor Capabilities, and the energy information. */
  private static final int READ_CAPABILITIES = 0xFD53;

  private static final int READ_ACTIVITY = 0xFD59;
  private static final int ACTIVITY_CAPABILITY = 7;
  private static final int ACTIVITY_SIZE = 16;

  /** What chips answer that were never given an address. */
  private static final Set<String> PLACEHOLDERS =
      Set.of(
          "00:00:00:00:00:00",
          "00:20:70:02:A0:00",
          "20:70:02:A0:00:00",
          "20:76:A0:00:56:79",
          "43:24:B3:00:00:00",
          "43:30:B1:00:00:00",
          "43:34:B0:00:00:00",
          "43:43:A0:12:1F:AC",
          "AA:AA:AA:AA:AA:AA");

  /** A family of them, each after a chip's name: 43:45:C5:00:1F:AC, 43:34:1B:00:1F:AC. */
  private static final Pattern NAMED_PLACEHOLDER = Pattern.compile("43:..:..:(00|12):1F:AC");

  private final PatchFinder patches;

  @Activate
  public BroadcomDriver(BundleContext context) {
    Path home = Path.of(Objects.requireNonNullElse(context.getProperty(Adapter.HOME), ""));
    patches = new PatchFinder(home.toAbsolutePath(), Path.of("/"));
  }

  @Override
  public boolean recognises(Chip.Identity identity) {
    // Infineon's older chips are of another family.
    return identity.company() == BROADCOM
        || identity.company() == CYPRESS
        || (identity.company() == INFINEON && identity.hciVersion() >= CORE_5_0);
  }

  @Override
  public void setUp(Chip chip) throws IOException, InterruptedException {
    Optional<Address> wanted = wantedAddress(chip.settings());
    Optional<Uart> uart = chip.uart();
    if (uart.isPresent()) {
      new UartBoot(chip, uart.get(), patches).run();
    }
    Address present = ByteReader.littleEndian(chip.send(READ_BD_ADDR, new byte[0])).address();
    if (wanted.isPresent() || isPlaceholder(present.toString())) {
      Address address = wanted.isPresent() ? wanted.get() : chip.spareAddress();
      try {
        chip.send(WRITE_BD_ADDR, ByteWriter.littleEndian().address(address).toArray());
      } catch (BluetoothException e) {
        throw e.during("give the chip the address " + address);
      }
    }
  }

  @Override
  public Optional<RadioTime> radioTime(Chip chip) throws InterruptedException {
    if (!countsActivity(chip)) {
      return Optional.empty();
    }
    ByteReader in = ByteReader.littleEndian(chip.send(READ_ACTIVITY, new byte[0]));
    if (in.remaining() < ACTIVITY_SIZE) {
      return Optional.empty();
    }
    // Reading clears the counters. The energy is in mA × V × ms, which is microjoules.
    return Optional.of(
        new RadioTime(
            Duration.ofMillis(in.u32()),
            Duration.ofMillis(in.u32()),
            Duration.ofMillis(in.u32()),
            in.u32()));
  }

  private static boolean countsActivity(Chip chip) throws InterruptedException {
    try {
      byte[] capabilities = chip.send(READ_CAPABILITIES, new byte[0]);
      return capabilities.length > ACTIVITY_CAPABILITY && capabilities[ACTIVITY_CAPABILITY] == 1;
    } catch (BluetoothException e) {
      if (e.reason() == BluetoothException.Reason.UNSUPPORTED) {
        return false;
      }
      throw e;
    }
  }

  private static boolean isPlaceholder(String address) {
    return PLACEHOLDERS.contains(address) || NAMED_PLACEHOLDER.matcher(address).matches();
  }

  private static Optional<Address> wantedAddress(Settings settings) throws IOException {
    String text = settings.get("broadcom.address").orElse("");
    Optional<Address> address = Address.tryParse(text).filter(parsed -> parsed.bits() != 0);
    if (address.isEmpty() && !text.isBlank()) {
      throw new IOException(
          "broadcom.address is '%s'; write an address like 02:11:22:AA:BB:CC, or unset it"
              .formatted(Text.printable(text)));
    }
    return address;
  }
}

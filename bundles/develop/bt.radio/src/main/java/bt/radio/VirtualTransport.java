package bt.radio;

import static java.nio.charset.StandardCharsets.UTF_8;

import bt.api.Address;
import bt.api.Scheduler;
import bt.api.io.Text;
import bt.api.radio.ControllerFaults;
import bt.api.radio.RadioFaults;
import bt.hci.transport.HciPort;
import bt.hci.transport.Transport;
import bt.radio.air.chip.Model;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.CRC32;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferenceCardinality;
import org.osgi.service.component.annotations.ReferencePolicyOption;

/**
 * The transport {@code virtual[:LABEL][,OPTION]...}: controllers on this framework's air, and their
 * faults.
 */
@Component(property = Transport.SCHEME + "=virtual")
public final class VirtualTransport implements Transport, RadioFaults {
  private static final Pattern SPEC =
      Pattern.compile("virtual(?::([^,]*))?\\s*(?:,(.*))?", Pattern.CASE_INSENSITIVE);

  /** Keeps clear of the inquiry access codes, which no address may end in. */
  private static final long LABEL_BITS = 0xFF7F_FFFFL;

  private final Radio radio;

  @Activate
  public VirtualTransport(
      @Reference(
              cardinality = ReferenceCardinality.OPTIONAL,
              policyOption = ReferencePolicyOption.GREEDY)
          @Nullable Scheduler clock) {
    radio = new Radio(clock);
  }

  @Deactivate
  void deactivate() {
    radio.close();
  }

  @Override
  public HciPort open(String spec, HciPort.Receiver receiver) throws IOException {
    String problem = "cannot open '" + Text.printable(spec) + "': ";
    Matcher parts = SPEC.matcher(spec.strip());
    if (!parts.matches()) {
      throw new IOException(problem + "write virtual[:LABEL][,OPTION]...");
    }
    String options = parts.group(2);
    try {
      Model model = Model.parse(options == null ? List.of() : List.of(options.split(",", -1)));
      return radio.open(addressOf(labelIn(parts)), model, receiver);
    } catch (IllegalArgumentException e) {
      throw new IOException(problem + Text.printable(String.valueOf(e.getMessage())), e);
    }
  }

  @Override
  public ControllerFaults controller(String labelOrAddress) {
    return radio.faultsOf(
        Address.tryParse(labelOrAddress).orElseGet(() -> addressOf(labelOrAddress.strip())));
  }

  /** Empty if the spec is another transport's. */
  static Optional<String> labelIn(String spec) {
    Matcher parts = SPEC.matcher(spec.strip());
    return parts.matches() ? Optional.of(labelIn(parts)) : Optional.empty();
  }

  private static String labelIn(Matcher parts) {
    return Objects.requireNonNullElse(parts.group(1), "").strip();
  }

  /** Bonds are stored by address, so this must give the same result in every release. */
  private static Address addressOf(String label) {
    CRC32 hash = new CRC32();
    hash.update(("virtual:" + label).getBytes(UTF_8));
    return new Address(Radio.ADDRESS_PREFIX | (hash.getValue() & LABEL_BITS));
  }
}

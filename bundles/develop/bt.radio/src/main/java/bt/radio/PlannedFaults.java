package bt.radio;

import bt.api.Address;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import picocli.CommandLine;

/**
 * One {@code --fault} of {@code bt radio}.
 *
 * @param only the controller that it is for, or empty for each
 * @param after how long after the controller's first host has joined
 */
record PlannedFaults(Optional<Address> only, Duration after, List<Fault> faults) {
  static PlannedFaults parse(String text) {
    Optional<Address> only = Optional.empty();
    Duration after = Duration.ZERO;
    List<Fault> faults = new ArrayList<>();
    for (String word : text.split(",", -1)) {
      if (only.isEmpty() && Address.tryParse(word).isPresent()) {
        only = Address.tryParse(word);
      } else if (word.strip().toLowerCase(Locale.ROOT).startsWith("after=")) {
        after = Fault.millis(word);
      } else {
        faults.add(Fault.parse(word));
      }
    }
    if (faults.isEmpty()) {
      throw new CommandLine.TypeConversionException(
          "'" + text + "' names no fault; use " + Fault.SPELLINGS);
    }
    return new PlannedFaults(only, after, List.copyOf(faults));
  }

  /** Begins the plan for a controller, if it is meant. */
  void begin(Radio radio, Address address) {
    if (!only.orElse(address).equals(address)) {
      return;
    }
    Runnable apply = () -> faults.forEach(fault -> fault.applyTo(radio.faultsOf(address)));
    if (after.isZero()) {
      apply.run();
    } else {
      radio.later(after, apply);
    }
  }

  static final class Converter implements CommandLine.ITypeConverter<PlannedFaults> {
    @Override
    public PlannedFaults convert(String text) {
      return parse(text);
    }
  }
}

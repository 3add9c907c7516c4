package bt.api.radio;

import org.osgi.annotation.versioning.ProviderType;

/** The service through which a test makes the virtual radio's controllers misbehave. */
@ProviderType
public interface RadioFaults {
  /**
   * The faults of one controller, which need not be in use yet.
   *
   * @param labelOrAddress its address, or the label of its transport {@code virtual:LABEL}. That of
   *     plain {@code virtual} is empty
   */
  ControllerFaults controller(String labelOrAddress);
}

package bt.core.device;

import bt.api.Address;
import bt.api.Bearer;
import bt.hci.packet.Informational.Version;
import java.util.BitSet;

/** What a controller is and can do. */
public record ControllerInfo(
    Address address, Version version, BitSet commands, long features, long leFeatures) {
  /** LMP features, by their number in Core 5.4, Vol 2, Part C, 3.3. */
  public enum Feature {
    ROLE_SWITCH(5),
    SNIFF(7),
    INQUIRY_RSSI(30),
    NO_CLASSIC(37),
    LE(38),
    EXTENDED_INQUIRY(48),
    SIMPLE_PAIRING(51);

    private final int bit;

    Feature(int bit) {
      this.bit = bit;
    }

    public boolean isIn(long features) {
      return (features >>> bit & 1) != 0;
    }
  }

  /** Commands that a controller may lack, by their place in Core 5.4, Vol 4, Part E, 6.27. */
  public enum OptionalCommand {
    WRITE_LINK_POLICY(5, 2),
    WRITE_DEFAULT_LINK_POLICY(5, 4),
    READ_ENCRYPTION_KEY_SIZE(20, 4),
    WRITE_LE_HOST_SUPPORT(24, 6),
    WRITE_SECURE_CONNECTIONS_HOST_SUPPORT(32, 3);

    private final int index;

    OptionalCommand(int octet, int bit) {
      this.index = 8 * octet + bit;
    }
  }

  /** Link layer features, by their number in Core 5.4, Vol 6, Part B, 4.6. */
  public enum LeFeature {
    PARAMETER_REQUEST(1),
    DATA_LENGTH(5),
    PHY_2M(8),
    CODED_PHY(11),
    EXTENDED_ADVERTISING(12);

    private final int bit;

    LeFeature(int bit) {
      this.bit = bit;
    }
  }

  public boolean has(LeFeature feature) {
    return (leFeatures >>> feature.bit & 1) != 0;
  }

  public boolean has(Feature feature) {
    return feature.isIn(features);
  }

  public boolean has(OptionalCommand command) {
    return commands.get(command.index);
  }

  public boolean has(Bearer bearer) {
    return bearer == Bearer.LE ? has(Feature.LE) : !has(Feature.NO_CLASSIC);
  }
}

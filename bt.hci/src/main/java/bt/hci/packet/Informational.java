package bt.hci.packet;

import static bt.hci.packet.HciCommand.out;
import static bt.hci.packet.HciCommand.query;

import bt.api.Address;
import bt.api.io.ByteReader;
import bt.hci.chip.Chip;
import java.util.BitSet;

/** Commands that read what the controller is (7.4, 7.8). */
public final class Informational {
  private Informational() {}

  /** The controller's versions and its maker's company identifier. */
  public record Version(
      int hciVersion, int hciSubversion, int lmpVersion, int company, int lmpSubversion)
      implements Chip.Identity {}

  /** The controller's ACL buffers. */
  public record Buffers(int packetSize, int count) {}

  /** 7.4.1. */
  public static final HciCommand<Version> READ_LOCAL_VERSION_INFORMATION =
      query(
          0x1001,
          "Read Local Version Information",
          out(),
          in -> new Version(in.u8(), in.u16(), in.u8(), in.u16(), in.u16()));

  /** 7.4.2. */
  public static final HciCommand<BitSet> READ_LOCAL_SUPPORTED_COMMANDS =
      query(0x1002, "Read Local Supported Commands", out(), in -> BitSet.valueOf(in.bytes(64)));

  /** 7.4.3. */
  public static final HciCommand<Long> READ_LOCAL_SUPPORTED_FEATURES =
      query(0x1003, "Read Local Supported Features", out(), ByteReader::u64);

  /** 7.4.5. */
  public static final HciCommand<Buffers> READ_BUFFER_SIZE =
      query(
          0x1005,
          "Read Buffer Size",
          out(),
          in -> {
            int packetSize = in.u16();
            in.skip(1);
            return new Buffers(packetSize, in.u16());
          });

  /** 7.4.6. */
  public static final HciCommand<Address> READ_BD_ADDR =
      query(0x1009, "Read Bd Addr", out(), ByteReader::address);

  /** 7.8.2: a size of 0 means that LE shares the Classic buffers. */
  public static final HciCommand<Buffers> LE_READ_BUFFER_SIZE =
      query(0x2002, "Le Read Buffer Size", out(), in -> new Buffers(in.u16(), in.u8()));

  /** 7.8.3. */
  public static final HciCommand<Long> LE_READ_LOCAL_SUPPORTED_FEATURES =
      query(0x2003, "Le Read Local Supported Features", out(), ByteReader::u64);
}

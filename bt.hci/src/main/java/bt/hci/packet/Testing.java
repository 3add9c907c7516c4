package bt.hci.packet;

import static bt.hci.packet.HciCommand.out;
import static bt.hci.packet.HciCommand.plain;
import static bt.hci.packet.HciCommand.query;

import bt.api.io.ByteReader;

/** The commands of the test modes (Core 5.4, Vol 4, Part E, 7.6 and 7.8). */
public final class Testing {
  private static final int CONNECTION_SETUP = 2;
  private static final int ALL_DEVICES = 0;
  private static final int ACCEPT = 2;

  private Testing() {}

  /** 7.6.3. */
  public static final HciCommand<Status> ENABLE_DEVICE_UNDER_TEST_MODE =
      plain(0x1803, "Enable Device Under Test Mode", out());

  /** 7.3.3: the controller accepts every connection by itself, without a role switch. */
  public static final HciCommand<Status> SET_EVENT_FILTER =
      plain(0x0C05, "Set Event Filter", out().u8(CONNECTION_SETUP).u8(ALL_DEVICES).u8(ACCEPT));

  /** 7.8.28. */
  public static HciCommand<Status> leReceiverTest(int channel) {
    return plain(0x201D, "Le Receiver Test", out().u8(channel));
  }

  /** 7.8.29. */
  public static HciCommand<Status> leTransmitterTest(int channel, int length, int payload) {
    return plain(0x201E, "Le Transmitter Test", out().u8(channel).u8(length).u8(payload));
  }

  /** 7.8.30. Gives the number of packets received. */
  public static final HciCommand<Integer> LE_TEST_END =
      query(0x201F, "Le Test End", out(), ByteReader::u16);
}

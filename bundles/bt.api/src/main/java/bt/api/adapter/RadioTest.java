package bt.api.adapter;

/** A test mode of the controller, for a factory or a test house (Core 5.4, Vol 6, Part F). */
public sealed interface RadioTest {
  /** The highest LE channel. Channel n is at 2402 + 2n MHz. */
  int LAST_CHANNEL = 39;

  /** Classic: accepts any connection, and lets a tester steer the radio over the air. */
  record DeviceUnderTest() implements RadioTest {}

  /** Counts the test packets that arrive on an LE channel. */
  record LeReceiver(int channel) implements RadioTest {
    public LeReceiver {
      check(channel, LAST_CHANNEL, "an LE channel");
    }
  }

  /** Sends test packets of 0 to 255 bytes on an LE channel. */
  record LeTransmitter(int channel, int length, Payload payload) implements RadioTest {
    public LeTransmitter {
      check(channel, LAST_CHANNEL, "an LE channel");
      check(length, 255, "a test packet's length");
    }
  }

  /** The bits that fill a test packet, in the order of their HCI codes. */
  enum Payload {
    PRBS9,
    REPEATED_11110000,
    REPEATED_10101010,
    PRBS15,
    REPEATED_11111111,
    REPEATED_00000000,
    REPEATED_00001111,
    REPEATED_01010101
  }

  private static void check(int value, int last, String what) {
    if (value < 0 || value > last) {
      throw new IllegalArgumentException(what + " lies between 0 and " + last);
    }
  }
}

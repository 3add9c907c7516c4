package bt.core.l2cap;

import java.util.Set;

/** The codes of signalling packets (4). A response's code is one more than its request's. */
final class Signal {
  static final int COMMAND_REJECT = 0x01;
  static final int CONNECTION_REQUEST = 0x02;
  static final int CONFIGURATION_REQUEST = 0x04;
  static final int DISCONNECTION_REQUEST = 0x06;
  static final int ECHO_REQUEST = 0x08;
  static final int INFORMATION_REQUEST = 0x0A;
  static final int PARAMETER_UPDATE_REQUEST = 0x12;
  static final int LE_CONNECTION_REQUEST = 0x14;
  static final int FLOW_CONTROL_CREDIT = 0x16;

  private static final Set<Integer> RESPONSES =
      Set.of(0x01, 0x03, 0x05, 0x07, 0x09, 0x0B, 0x13, 0x15, 0x18, 0x1A);

  private Signal() {}

  static boolean isResponse(int code) {
    return RESPONSES.contains(code);
  }
}

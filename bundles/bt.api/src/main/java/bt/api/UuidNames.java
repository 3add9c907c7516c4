package bt.api;

import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** The names of the common 16-bit UUIDs (Assigned Numbers, 3.3 to 3.8). */
final class UuidNames {
  /** Each line has a number in hex, then the names of that number and of those that follow it. */
  private static final String TABLE =
      """
      1101 Serial Port
      1108 Headset
      110a Audio Source,Audio Sink,A/V Remote Control Target,Advanced Audio Distribution
      110e A/V Remote Control,A/V Remote Control Controller
      111e Hands-Free,Hands-Free Audio Gateway
      1200 PnP Information
      1800 Generic Access,Generic Attribute,Immediate Alert,Link Loss,Tx Power,Current Time Service
      1808 Glucose,Health Thermometer,Device Information
      180d Heart Rate,Phone Alert Status,Battery,Blood Pressure,Alert Notification
      1812 Human Interface Device,Scan Parameters,Running Speed and Cadence,Automation IO
      1816 Cycling Speed and Cadence
      1818 Cycling Power,Location and Navigation,Environmental Sensing,Body Composition,User Data
      181d Weight Scale,Bond Management,Continuous Glucose Monitoring,Internet Protocol Support
      1821 Indoor Positioning,Pulse Oximeter,HTTP Proxy,Transport Discovery,Object Transfer
      1826 Fitness Machine,Mesh Provisioning,Mesh Proxy
      2900 Characteristic Extended Properties,Characteristic User Description
      2902 Client Characteristic Configuration,Server Characteristic Configuration
      2904 Characteristic Presentation Format,Characteristic Aggregate Format,Valid Range
      2907 External Report Reference,Report Reference
      2a00 Device Name,Appearance,Peripheral Privacy Flag,Reconnection Address
      2a04 Peripheral Preferred Connection Parameters,Service Changed,Alert Level,Tx Power Level
      2a08 Date Time
      2a0f Local Time Information
      2a18 Glucose Measurement,Battery Level
      2a1c Temperature Measurement,Temperature Type,Intermediate Temperature
      2a21 Measurement Interval,Boot Keyboard Input Report,System ID,Model Number String
      2a25 Serial Number String,Firmware Revision String,Hardware Revision String
      2a28 Software Revision String,Manufacturer Name String
      2a2b Current Time
      2a31 Scan Refresh,Boot Keyboard Output Report,Boot Mouse Input Report
      2a34 Glucose Measurement Context,Blood Pressure Measurement,Intermediate Cuff Pressure
      2a37 Heart Rate Measurement,Body Sensor Location,Heart Rate Control Point
      2a49 Blood Pressure Feature,HID Information,Report Map,HID Control Point,Report,Protocol Mode
      2a4f Scan Interval Window,PnP ID,Glucose Feature,Record Access Control Point,RSC Measurement
      2a54 RSC Feature,SC Control Point
      2a5b CSC Measurement,CSC Feature,Sensor Location
      2a63 Cycling Power Measurement,Cycling Power Vector,Cycling Power Feature
      2a66 Cycling Power Control Point,Location and Speed
      2a6c Elevation,Pressure,Temperature,Humidity
      2a9b Body Composition Feature,Body Composition Measurement,Weight Measurement
      2a9e Weight Scale Feature
      2aa6 Central Address Resolution
      2ac9 Resolvable Private Address Only
      2b29 Client Supported Features,Database Hash
      2b3a Server Supported Features
      """;

  private static final Map<Integer, String> NAMES = new HashMap<>();
  private static final Map<String, Integer> NUMBERS = new HashMap<>();

  static {
    for (String line : TABLE.lines().toList()) {
      int number = Integer.parseInt(line, 0, 4, 16);
      for (String name : line.substring(5).split(",", -1)) {
        NAMES.put(number, name);
        NUMBERS.put(fold(name), number++);
      }
    }
  }

  private UuidNames() {}

  static Optional<String> nameOf(int number) {
    return Optional.ofNullable(NAMES.get(number));
  }

  /** People leave out a last word "String", and add a last word "Service". */
  static Optional<Integer> numberOf(String name) {
    String folded = fold(name);
    return Stream.of(folded, folded + "string", folded.replaceFirst("service$", ""))
        .flatMap(spelling -> Stream.ofNullable(NUMBERS.get(spelling)))
        .findFirst();
  }

  private static String fold(String name) {
    return name.toLowerCase(Locale.ROOT).replaceAll("[\\s_/-]", "");
  }
}

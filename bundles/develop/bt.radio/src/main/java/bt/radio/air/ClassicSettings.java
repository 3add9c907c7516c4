package bt.radio.air;

import static bt.radio.air.Refusal.flag;
import static bt.radio.air.Refusal.valid;
import static bt.radio.air.Refusal.within;

import bt.api.io.ByteReader;
import java.util.List;
import java.util.stream.Stream;

/** The Classic configuration parameters and their defaults (6). */
final class ClassicSettings {
  static final int NAME_SIZE = 248;
  private static final int EIR_SIZE = 240;
  private static final int GENERAL_ACCESS_CODE = 0x9E8B33;
  private static final int ACCESS_CODES = 2;
  private static final int INQUIRY_SCAN = 1;
  private static final int PAGE_SCAN = 2;

  /** A number that one command reads and another writes. */
  static final class Setting {
    int value;

    Setting(int initial) {
      value = initial;
    }

    boolean isOn() {
      return value != 0;
    }

    private void install(Commands commands, Opcode read, Opcode write, int min, int max) {
      boolean wide = write.parameterSize == 2;
      commands.answer(read, wide ? (in, out) -> out.u16(value) : (in, out) -> out.u8(value));
      commands.on(write, in -> value = within(wide ? in.u16() : in.u8(), min, max));
    }
  }

  final Setting acceptTimeout = new Setting(0x1F40);
  final Setting pageTimeout = new Setting(0x2000);
  final Setting inquiryMode = new Setting(0);
  final Setting simplePairing = new Setting(0);
  final Setting secureConnections = new Setting(0);
  final Setting leHost = new Setting(0);
  final EventFilters filters = new EventFilters();
  byte[] name = new byte[NAME_SIZE];
  byte[] extendedResponse = new byte[EIR_SIZE];
  int deviceClass;
  int defaultLinkPolicy;
  private List<Integer> accessCodes = List.of(GENERAL_ACCESS_CODE);
  private int scanEnable;
  private int fecRequired;

  static int accessCode(ByteReader in) {
    return within(in.u24(), 0x9E8B00, 0x9E8B3F);
  }

  boolean connectable() {
    return (scanEnable & PAGE_SCAN) != 0;
  }

  boolean discoverableBy(int accessCode) {
    return (scanEnable & INQUIRY_SCAN) != 0 && accessCodes.contains(accessCode);
  }

  void install(Controller self) {
    Commands commands = self.commands;
    commands.on(Opcode.SET_EVENT_FILTER, filters::set);
    // All that this does is let a tester send LMP's test commands, and the air has no tester.
    commands.on(Opcode.ENABLE_DEVICE_UNDER_TEST_MODE, in -> {});
    commands.on(Opcode.WRITE_LOCAL_NAME, in -> name = in.rest());
    commands.answer(Opcode.READ_LOCAL_NAME, (in, out) -> out.bytes(name));
    commands.on(Opcode.WRITE_CLASS_OF_DEVICE, in -> deviceClass = in.u24());
    commands.answer(Opcode.READ_CLASS_OF_DEVICE, (in, out) -> out.u24(deviceClass));
    acceptTimeout.install(
        commands, Opcode.READ_ACCEPT_TIMEOUT, Opcode.WRITE_ACCEPT_TIMEOUT, 1, 0xB540);
    pageTimeout.install(commands, Opcode.READ_PAGE_TIMEOUT, Opcode.WRITE_PAGE_TIMEOUT, 1, 0xFFFF);
    inquiryMode.install(
        commands,
        Opcode.READ_INQUIRY_MODE,
        Opcode.WRITE_INQUIRY_MODE,
        0,
        self.model.modern() ? 2 : 1);
    new Setting(0x0060)
        .install(commands, Opcode.READ_VOICE_SETTING, Opcode.WRITE_VOICE_SETTING, 0, 0x03FF);
    installScanning(commands, self.air);
    if (self.model.modern()) {
      installModern(self);
    }
    if (self.model.le()) {
      commands.answer(Opcode.READ_LE_HOST_SUPPORT, (in, out) -> out.u8(leHost.value));
      commands.on(Opcode.WRITE_LE_HOST_SUPPORT, in -> leHost.value = within(in.u8(), 0, 1));
    }
  }

  private void installScanning(Commands commands, Air air) {
    commands.answer(Opcode.READ_SCAN_ENABLE, (in, out) -> out.u8(scanEnable));
    commands.on(
        Opcode.WRITE_SCAN_ENABLE,
        in -> {
          scanEnable = within(in.u8(), 0, INQUIRY_SCAN | PAGE_SCAN);
          air.scanningChanged();
        });
    commands.answer(Opcode.READ_NUMBER_OF_SUPPORTED_IAC, (in, out) -> out.u8(ACCESS_CODES));
    commands.answer(
        Opcode.READ_CURRENT_IAC_LAP,
        (in, out) -> {
          out.u8(accessCodes.size());
          accessCodes.forEach(out::u24);
        });
    commands.on(
        Opcode.WRITE_CURRENT_IAC_LAP,
        in -> {
          int count = within(in.u8(), 1, 0x40);
          List<Integer> codes = Stream.generate(() -> accessCode(in)).limit(count).toList();
          in.expectEnd();
          accessCodes = codes.subList(0, Math.min(count, ACCESS_CODES));
          air.scanningChanged();
        });
    activity(commands, Opcode.READ_PAGE_SCAN_ACTIVITY, Opcode.WRITE_PAGE_SCAN_ACTIVITY, 0x0800);
    activity(
        commands, Opcode.READ_INQUIRY_SCAN_ACTIVITY, Opcode.WRITE_INQUIRY_SCAN_ACTIVITY, 0x1000);
    new Setting(0).install(commands, Opcode.READ_PAGE_SCAN_TYPE, Opcode.WRITE_PAGE_SCAN_TYPE, 0, 1);
    new Setting(0)
        .install(commands, Opcode.READ_INQUIRY_SCAN_TYPE, Opcode.WRITE_INQUIRY_SCAN_TYPE, 0, 1);
  }

  private void installModern(Controller self) {
    Commands commands = self.commands;
    commands.answer(
        Opcode.READ_EXTENDED_INQUIRY_RESPONSE,
        (in, out) -> out.u8(fecRequired).bytes(extendedResponse));
    commands.on(
        Opcode.WRITE_EXTENDED_INQUIRY_RESPONSE,
        in -> {
          fecRequired = within(in.u8(), 0, 1);
          extendedResponse = in.rest();
        });
    commands.answer(Opcode.READ_INQUIRY_RESPONSE_POWER, (in, out) -> out.u8(Air.TX_POWER));
    simplePairing.install(
        commands, Opcode.READ_SIMPLE_PAIRING_MODE, Opcode.WRITE_SIMPLE_PAIRING_MODE, 0, 1);
    commands.answer(
        Opcode.READ_SECURE_CONNECTIONS_HOST_SUPPORT, (in, out) -> out.u8(secureConnections.value));
    commands.on(
        Opcode.WRITE_SECURE_CONNECTIONS_HOST_SUPPORT,
        in -> {
          boolean enable = flag(in.u8());
          // 7.3.92: not once a peer may have read the features.
          Refusal.allowed(!connectable() && !self.pager.isBusy() && self.links.classic().isEmpty());
          secureConnections.value = enable ? 1 : 0;
        });
  }

  private static void activity(Commands commands, Opcode read, Opcode write, int initialInterval) {
    Setting interval = new Setting(initialInterval);
    Setting window = new Setting(0x0012);
    commands.answer(read, (in, out) -> out.u16(interval.value).u16(window.value));
    commands.on(
        write,
        in -> {
          int slots = within(in.u16(), 0x0012, 0x1000);
          valid(slots % 2 == 0);
          window.value = within(in.u16(), 0x0011, slots);
          interval.value = slots;
        });
  }
}

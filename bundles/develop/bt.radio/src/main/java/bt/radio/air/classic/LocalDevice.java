package bt.radio.air.classic;

import static bt.radio.air.hci.Refusal.within;

import bt.api.io.ByteReader;
import bt.radio.air.chip.Chip;
import bt.radio.air.chip.Signal;
import bt.radio.air.hci.Opcode;
import bt.radio.air.hci.Refusal;
import java.util.List;
import java.util.stream.Stream;

/** What others can find of a controller on Classic: its scans, name and class (6). */
final class LocalDevice {
  static final int NAME_SIZE = 248;
  private static final int EIR_SIZE = 240;
  private static final int GENERAL_ACCESS_CODE = 0x9E8B33;
  private static final int ACCESS_CODES = 2;
  private static final int INQUIRY_SCAN = 1;
  private static final int PAGE_SCAN = 2;

  private final Chip chip;
  private byte[] name = new byte[NAME_SIZE];
  private byte[] extendedResponse = new byte[EIR_SIZE];
  private List<Integer> accessCodes = List.of(GENERAL_ACCESS_CODE);
  private int deviceClass;
  private int scanEnable;
  private int fecRequired;

  LocalDevice(Chip chip) {
    this.chip = chip;
    chip.expose(LocalDevice.class, this);
    chip.on(Opcode.WRITE_LOCAL_NAME, in -> name = in.rest());
    chip.answer(Opcode.READ_LOCAL_NAME, (in, out) -> out.bytes(name));
    chip.on(Opcode.WRITE_CLASS_OF_DEVICE, in -> deviceClass = in.u24());
    chip.answer(Opcode.READ_CLASS_OF_DEVICE, (in, out) -> out.u24(deviceClass));
    chip.on(Opcode.WRITE_SCAN_ENABLE, this::writeScanEnable);
    chip.answer(Opcode.READ_SCAN_ENABLE, (in, out) -> out.u8(scanEnable));
    chip.on(Opcode.WRITE_CURRENT_IAC_LAP, this::writeAccessCodes);
    chip.answer(
        Opcode.READ_CURRENT_IAC_LAP,
        (in, out) -> accessCodes.forEach(out.u8(accessCodes.size())::u24));
    chip.answer(Opcode.READ_NUMBER_OF_SUPPORTED_IAC, (in, out) -> out.u8(ACCESS_CODES));
    if (chip.model().modern()) {
      chip.on(Opcode.WRITE_EXTENDED_INQUIRY_RESPONSE, this::writeExtendedResponse);
      chip.answer(
          Opcode.READ_EXTENDED_INQUIRY_RESPONSE,
          (in, out) -> out.u8(fecRequired).bytes(extendedResponse));
      chip.answer(Opcode.READ_INQUIRY_RESPONSE_POWER, (in, out) -> out.u8(Chip.TX_POWER));
    }

    // These make no difference on an air that takes no time, and has neither voice nor a tester.
    activity(Opcode.READ_PAGE_SCAN_ACTIVITY, Opcode.WRITE_PAGE_SCAN_ACTIVITY, 0x0800);
    activity(Opcode.READ_INQUIRY_SCAN_ACTIVITY, Opcode.WRITE_INQUIRY_SCAN_ACTIVITY, 0x1000);
    chip.setting(Opcode.READ_PAGE_SCAN_TYPE, Opcode.WRITE_PAGE_SCAN_TYPE, 0, 0, 1);
    chip.setting(Opcode.READ_INQUIRY_SCAN_TYPE, Opcode.WRITE_INQUIRY_SCAN_TYPE, 0, 0, 1);
    chip.setting(Opcode.READ_VOICE_SETTING, Opcode.WRITE_VOICE_SETTING, 0x0060, 0, 0x03FF);
    chip.on(Opcode.ENABLE_DEVICE_UNDER_TEST_MODE, in -> {});
  }

  static int accessCode(ByteReader in) {
    return within(in.u24(), 0x9E8B00, 0x9E8B3F);
  }

  Chip chip() {
    return chip;
  }

  byte[] name() {
    return name;
  }

  byte[] extendedResponse() {
    return extendedResponse;
  }

  int deviceClass() {
    return deviceClass;
  }

  boolean isConnectable() {
    return (scanEnable & PAGE_SCAN) != 0;
  }

  boolean isDiscoverableBy(int accessCode) {
    return (scanEnable & INQUIRY_SCAN) != 0 && accessCodes.contains(accessCode);
  }

  private void writeScanEnable(ByteReader in) {
    scanEnable = within(in.u8(), 0, INQUIRY_SCAN | PAGE_SCAN);
    chip.signalAll(Signal.SCAN_ENABLE_CHANGED);
  }

  private void writeAccessCodes(ByteReader in) {
    int count = within(in.u8(), 1, 0x40);
    List<Integer> codes = Stream.generate(() -> accessCode(in)).limit(count).toList();
    in.expectEnd();
    accessCodes = codes.subList(0, Math.min(count, ACCESS_CODES));
    chip.signalAll(Signal.SCAN_ENABLE_CHANGED);
  }

  private void writeExtendedResponse(ByteReader in) {
    fecRequired = within(in.u8(), 0, 1);
    extendedResponse = in.rest();
  }

  private void activity(Opcode read, Opcode write, int initialInterval) {
    int[] intervalAndWindow = {initialInterval, 0x0012};
    chip.answer(read, (in, out) -> out.u16(intervalAndWindow[0]).u16(intervalAndWindow[1]));
    chip.on(
        write,
        in -> {
          int slots = within(in.u16(), 0x0012, 0x1000);
          Refusal.valid(slots % 2 == 0);
          intervalAndWindow[1] = within(in.u16(), 0x0011, slots);
          intervalAndWindow[0] = slots;
        });
  }
}

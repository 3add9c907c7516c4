package bt.profile.avrcp.wire;

import java.util.Optional;
import java.util.stream.Stream;

/** The PDUs that we send or serve, each with its command type (AVRCP 1.6, 4.5). */
public enum PduType {
  GET_CAPABILITIES(0x10, AvcCode.STATUS, "GetCapabilities"),
  LIST_SETTINGS(0x11, AvcCode.STATUS, "ListPlayerApplicationSettingAttributes"),
  LIST_SETTING_VALUES(0x12, AvcCode.STATUS, "ListPlayerApplicationSettingValues"),
  GET_SETTINGS(0x13, AvcCode.STATUS, "GetCurrentPlayerApplicationSettingValue"),
  SET_SETTINGS(0x14, AvcCode.CONTROL, "SetPlayerApplicationSettingValue"),
  INFORM_CHARACTER_SET(0x17, AvcCode.CONTROL, "InformDisplayableCharacterSet"),
  INFORM_BATTERY_STATUS(0x18, AvcCode.CONTROL, "InformBatteryStatusOfCT"),
  GET_ELEMENT_ATTRIBUTES(0x20, AvcCode.STATUS, "GetElementAttributes"),
  GET_PLAY_STATUS(0x30, AvcCode.STATUS, "GetPlayStatus"),
  REGISTER_NOTIFICATION(0x31, AvcCode.NOTIFY, "RegisterNotification"),
  REQUEST_CONTINUING(0x40, AvcCode.CONTROL, "RequestContinuingResponse"),
  ABORT_CONTINUING(0x41, AvcCode.CONTROL, "AbortContinuingResponse"),
  SET_ABSOLUTE_VOLUME(0x50, AvcCode.CONTROL, "SetAbsoluteVolume"),
  SET_ADDRESSED_PLAYER(0x60, AvcCode.CONTROL, "SetAddressedPlayer"),
  PLAY_ITEM(0x74, AvcCode.CONTROL, "PlayItem");

  private final int id;
  private final AvcCode commandType;
  private final String title;

  PduType(int id, AvcCode commandType, String title) {
    this.id = id;
    this.commandType = commandType;
    this.title = title;
  }

  public static Optional<PduType> of(int id) {
    return Stream.of(values()).filter(type -> type.id == id).findFirst();
  }

  public int id() {
    return id;
  }

  public AvcCode commandType() {
    return commandType;
  }

  /** The code of a response that reports success. */
  public AvcCode successCode() {
    return commandType == AvcCode.STATUS ? AvcCode.STABLE : AvcCode.ACCEPTED;
  }

  public AvcFrame command(byte... parameters) {
    return frame(commandType, parameters);
  }

  public AvcFrame frame(AvcCode code, byte... parameters) {
    return new Pdu(id, Fragment.SINGLE, parameters).toFrame(code);
  }

  /** The spec's name. */
  public String title() {
    return title;
  }
}

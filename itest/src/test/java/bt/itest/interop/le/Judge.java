package bt.itest.interop.le;

/** Another host stack, and the air on which we meet it. */
enum Judge {
  BLE_HOST,
  BLUEZ,
  BLUEZ_ON_BTVIRT,
  /** Debian 13's bluetoothd, whose GATT server takes a value of 512 bytes. */
  NEWER_BLUEZ;

  /** btvirt encrypts nothing, so a wrong key is tried only on our radio. */
  boolean comparesKeys() {
    return this != BLUEZ_ON_BTVIRT;
  }
}

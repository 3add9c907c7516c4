package bt.profile.gatt.server;

/**
 * Names a characteristic in a way that outlives handles and restarts.
 *
 * @param service the key of the service's reservation in the {@link HandleMap}
 * @param index the characteristic's place in the service
 */
record CharacteristicKey(long service, int index) {
  static final CharacteristicKey SERVICE_CHANGED = new CharacteristicKey(0, 0);
}

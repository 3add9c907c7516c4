package bt.profile.gatt.server;

/**
 * Names what a client can subscribe to, in a way that outlives handles and restarts.
 *
 * @param service the key of the service's reservation in the {@link HandleMap}
 * @param index the characteristic's place in the service
 */
record Topic(long service, int index) {}

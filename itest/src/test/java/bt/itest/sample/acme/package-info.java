/**
 * A vendor's bundle with a transport, a chip driver, a profile that uses vendor HCI, and a codec.
 */
package bt.itest.sample.acme;

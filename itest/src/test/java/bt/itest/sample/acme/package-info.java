/** A vendor's bundle with a transport, a chip driver, and a profile that uses vendor HCI. */
package bt.itest.sample.acme;

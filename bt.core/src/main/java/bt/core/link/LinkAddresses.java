package bt.core.link;

import bt.hci.packet.LeAddress;

/** The addresses that the two ends of an LE link used on the air, which pairing depends on. */
public record LinkAddresses(LeAddress local, LeAddress peer) {}

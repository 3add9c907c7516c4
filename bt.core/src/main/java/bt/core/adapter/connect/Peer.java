package bt.core.adapter.connect;

import bt.api.Address;
import bt.api.Bearer;

/** A device on one bearer. */
record Peer(Address address, Bearer bearer) {}

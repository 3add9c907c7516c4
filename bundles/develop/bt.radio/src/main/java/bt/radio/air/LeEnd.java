package bt.radio.air;

/** One end of an LE link. */
final class LeEnd extends LinkEnd {
  final LeLink link;
  final LeAddress address;
  DataLength transmitLength = DataLength.INITIAL;
  Phys preferredPhys = Phys.ANY;
  int transmitPhy;

  LeEnd(Controller owner, LeLink link, LeAddress address, int phy) {
    super(owner, owner.links.leBuffers);
    this.link = link;
    this.address = address;
    this.transmitPhy = phy;
  }

  boolean isCentral() {
    return this == link.central;
  }

  @Override
  LeEnd peer() {
    return isCentral() ? link.peripheral : link.central;
  }

  @Override
  int airPayload() {
    return transmitLength.octets();
  }

  @Override
  boolean accepts(int boundary) {
    return boundary <= 0b01;
  }

  @Override
  boolean isPaused() {
    return link.keyRequest.isRunning();
  }

  @Override
  void closing(int reason) {
    link.parameterRequest.cancel();
    link.keyRequest.cancel();
  }
}

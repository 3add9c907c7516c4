package bt.radio.air;

import bt.api.Address;
import bt.api.io.ByteReader;
import bt.api.io.MalformedPacketException;
import bt.hci.transport.HciPacket;
import bt.radio.air.chip.Chip;
import bt.radio.air.chip.Model;
import bt.radio.air.chip.Signal;
import bt.radio.air.classic.Classic;
import bt.radio.air.fault.Faults;
import bt.radio.air.fault.FaultyLine;
import bt.radio.air.hci.Event;
import bt.radio.air.hci.HostQueue;
import bt.radio.air.hci.Opcode;
import bt.radio.air.le.Le;
import bt.radio.air.link.Links;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** A controller as its host sees it. Each reset puts it together anew from its parts. */
public final class Controller {
  private record Parts(Chip chip, Links links) {}

  private final Supplier<Parts> powerOn;
  private final FaultyLine toHost;
  private final FaultyLine fromHost;
  private final HostQueue queue;
  private final Runnable unplugged;
  private Parts parts;

  Controller(
      Chip.Medium medium,
      Address address,
      Model model,
      Faults faults,
      Consumer<HciPacket> host,
      Runnable unplugged) {
    this.toHost = new FaultyLine(medium.clock(), faults.toHost(), host);
    this.fromHost = new FaultyLine(medium.clock(), faults.fromHost(), this::process);
    this.queue = new HostQueue(toHost::send);
    this.unplugged = unplugged;
    this.powerOn = () -> assemble(new Chip(medium, address, model, faults, queue), address);
    this.parts = powerOn.get();
  }

  /** Takes a packet from the host. */
  public void receive(HciPacket packet) {
    fromHost.send(packet);
  }

  /**
   * Says that so many more packets are about to reach the host. Credits and buffers come back only
   * now, so a host that does not wait for them is caught although the air takes no time.
   */
  public void taken(int count) {
    boolean wasCongested = queue.isCongested();
    queue.taken(count);
    if (wasCongested) {
      parts.chip().signal(Signal.MAY_RECEIVE);
    }
  }

  /** Takes the controller off the air. */
  public void unplug() {
    unplugged.run();
    parts.chip().powerOff();
    toHost.cut();
    fromHost.cut();
  }

  void faultsChanged() {
    if (!parts.chip().faults().isInRange()) {
      parts.chip().signal(Signal.CONTACT_LOST);
    }
    parts.links().retime();
    toHost.flow();
    fromHost.flow();
  }

  void hardwareError(int code) {
    parts.chip().emit(Event.HARDWARE_ERROR, out -> out.u8(code));
  }

  private Parts assemble(Chip chip, Address address) {
    Links links = new Links(chip, address);
    chip.on(Opcode.RESET, in -> reset());
    if (chip.model().classic()) {
      Classic.addTo(chip, links);
    }
    if (chip.model().le()) {
      Le.addTo(chip, links);
    }
    chip.when(Signal.CONTACT_LOST, links::abandon);
    return new Parts(chip, links);
  }

  private void reset() {
    parts.chip().powerOff();
    parts = powerOn.get();
  }

  private void process(HciPacket packet) {
    ByteReader in = ByteReader.littleEndian(packet.bytes());
    Chip chip = parts.chip();
    try {
      switch (packet.type()) {
        case COMMAND -> chip.execute(in);
        case ACL -> parts.links().fromHost(in);
        default -> chip.complain("sent a packet of type " + packet.type() + ", which was dropped");
      }
    } catch (MalformedPacketException e) {
      chip.complain("sent a packet whose header is wrong");
      hardwareError(0);
    }
  }
}

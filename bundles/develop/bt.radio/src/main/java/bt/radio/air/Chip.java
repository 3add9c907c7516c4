package bt.radio.air;

import bt.api.Address;
import bt.api.io.ByteReader;
import bt.api.io.MalformedPacketException;
import bt.hci.transport.HciPacket;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;

/** A controller as its host sees it: what outlasts a reset, and the line between the two. */
public final class Chip {
  /** With this many packets unread, data and reports for the host have to wait or are dropped. */
  private static final int CONGESTED = 64;

  private static final Logger LOG = System.getLogger(Chip.class.getName());

  private record Output(HciPacket packet, Runnable whenTaken) {}

  final Air air;
  final Address address;
  final Model model;
  final Faults faults;
  private final HciLine toHost;
  private final HciLine fromHost;
  private final Deque<Runnable> untaken = new ArrayDeque<>();
  private final List<Output> afterReply = new ArrayList<>();
  private final Set<String> complaints = new HashSet<>();
  private Controller controller;
  private boolean executing;
  private int unansweredCommands;

  Chip(Air air, Address address, Model model, Consumer<HciPacket> toHost) {
    this.air = air;
    this.address = address;
    this.model = model;
    this.faults = air.faultsOf(address);
    this.toHost = new HciLine(air.clock, faults.hci, faults.toHost, toHost);
    this.fromHost = new HciLine(air.clock, faults.hci, faults.fromHost, this::process);
    this.controller = Controller.powerOn(this);
  }

  /** Takes a packet from the host. */
  public void receive(HciPacket packet) {
    fromHost.send(packet);
  }

  private void process(HciPacket packet) {
    ByteReader in = ByteReader.littleEndian(packet.bytes());
    try {
      switch (packet.type()) {
        case COMMAND -> execute(in);
        case ACL -> controller.links.fromHost(in);
        default -> complain("sent a packet of type " + packet.type() + ", which was dropped");
      }
    } catch (MalformedPacketException e) {
      complain("sent a packet whose header is wrong");
      controller.hardwareError(0);
    }
  }

  /**
   * Says that so many more packets are about to reach the host. Credits and buffers come back only
   * now, so a host that does not wait for them is caught although the air takes no time.
   */
  public void taken(int count) {
    boolean wasCongested = congested();
    for (int i = 0; i < count; i++) {
      untaken.remove().run();
    }
    if (wasCongested) {
      controller.links.resumeReceiving();
    }
  }

  /** Takes the controller off the air. */
  public void unplug() {
    controller.powerOff();
    toHost.cut();
    fromHost.cut();
  }

  void faultsChanged() {
    if (!faults.inRange) {
      controller.loseContact();
    }
    controller.links.retime();
    toHost.flow();
    fromHost.flow();
  }

  void reset() {
    controller.powerOff();
    controller = Controller.powerOn(this);
    complaints.clear();
  }

  boolean congested() {
    return untaken.size() + afterReply.size() >= CONGESTED;
  }

  void send(HciPacket packet) {
    send(packet, () -> {});
  }

  void send(HciPacket packet, Runnable whenTaken) {
    if (executing) {
      afterReply.add(new Output(packet, whenTaken));
    } else if (toHost.send(packet)) {
      untaken.add(whenTaken);
    } else {
      // The controller cannot know that it was lost.
      whenTaken.run();
    }
  }

  /** Logs a host's mistake, once between resets. */
  void complain(String mistake) {
    if (complaints.add(mistake)) {
      LOG.log(Level.WARNING, "the host of virtual controller " + address + " " + mistake);
    }
  }

  private void execute(ByteReader in) {
    int opcode = in.u16();
    ByteReader parameters = in.slice(in.u8());
    in.expectEnd();
    boolean credited = unansweredCommands == 0 || Opcode.needsNoCredit(opcode);
    if (!credited) {
      complain("sent a command without a credit, which was refused");
    }
    Optional<HciPacket> reply;
    executing = true;
    try {
      reply = controller.commands.execute(opcode, parameters, credited);
    } finally {
      executing = false;
    }
    if (reply.isPresent()) {
      unansweredCommands++;
      send(reply.get(), () -> unansweredCommands--);
    }
    afterReply.forEach(output -> send(output.packet(), output.whenTaken()));
    afterReply.clear();
  }
}

package bt.radio.air.classic;

import static bt.radio.air.hci.Refusal.require;

import bt.api.Address;
import bt.api.Alarm;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.radio.air.chip.Chip;
import bt.radio.air.chip.Signal;
import bt.radio.air.classic.EventFilters.Admission;
import bt.radio.air.hci.Event;
import bt.radio.air.hci.Opcode;
import bt.radio.air.hci.Refusal;
import bt.radio.air.hci.Status;
import bt.radio.air.link.Link;
import bt.radio.air.link.Links;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntSupplier;

/** Setting up Classic links (7.1.5 to 7.1.9). */
final class Connector {
  /** A piconet's limit. */
  private static final int MAX_LINKS = 7;

  private static final int ACL = 1;

  /** A page that was answered, and now waits for the called host. */
  private record Request(Connector caller, Connector callee, boolean maySwitch, Alarm timeout) {
    void accept(boolean becomeCentral) {
      forget();
      boolean switched = becomeCentral && maySwitch;
      Link<ClassicEnd> link = new Link<>();
      link.join(caller.newEnd(link, !switched), callee.newEnd(link, switched));
      link.add(new ClassicSecurity(link.ends()));
      if (becomeCentral && !switched) {
        link.ends().get(1).emitRoleChange(Status.ROLE_CHANGE_NOT_ALLOWED);
      }
      for (ClassicEnd end : link.ends()) {
        if (switched) {
          end.emitRoleChange(Status.SUCCESS);
        }
        complete(end.chip(), Status.SUCCESS, end.handle(), end.peerAddress());
      }
    }

    void fail(int callerStatus, int calleeStatus) {
      forget();
      complete(caller.chip, callerStatus, 0, callee.chip.address());
      complete(callee.chip, calleeStatus, 0, caller.chip.address());
    }

    private void forget() {
      timeout.cancel();
      caller.requests.remove(callee.chip.address());
      callee.requests.remove(caller.chip.address());
    }
  }

  private final Chip chip;
  private final Links.Of<ClassicEnd> links;
  private final Pager pager;
  private final EventFilters filters;
  private final ClassicEnd.Policy policy;
  private final IntSupplier acceptTimeout;

  /** By the peer's address; both sides hold the same request. */
  private final Map<Address, Request> requests = new HashMap<>();

  Connector(Chip chip, Links.Of<ClassicEnd> links, Pager pager, EventFilters filters) {
    this.chip = chip;
    this.links = links;
    this.pager = pager;
    this.filters = filters;
    this.policy = new ClassicEnd.Policy(chip, links);
    this.acceptTimeout =
        chip.setting(Opcode.READ_ACCEPT_TIMEOUT, Opcode.WRITE_ACCEPT_TIMEOUT, 0x1F40, 1, 0xB540);
    chip.expose(Connector.class, this);
    chip.when(Signal.CONTACT_LOST, this::abandon);
    chip.on(Opcode.CREATE_CONNECTION, this::create);
    chip.answer(Opcode.CREATE_CONNECTION_CANCEL, this::cancel);
    chip.on(Opcode.ACCEPT_CONNECTION_REQUEST, in -> incoming(in).accept(!Refusal.flag(in.u8())));
    chip.on(Opcode.REJECT_CONNECTION_REQUEST, this::reject);
  }

  private void abandon() {
    for (Request request : List.copyOf(requests.values())) {
      request.fail(Status.CONNECTION_TIMEOUT, Status.CONNECTION_TIMEOUT);
    }
  }

  private void create(ByteReader in) {
    Address target = in.address();
    in.skip(2); // Packet types make no difference on this air.
    Refusal.within(in.u8(), 0, 2);
    in.skip(3);
    boolean maySwitch = Refusal.flag(in.u8());
    require(ClassicEnd.find(links, target).isEmpty(), Status.CONNECTION_EXISTS);
    require(!requests.containsKey(target), Status.CONNECTION_EXISTS);
    require(hasRoom(), Status.CONNECTION_LIMIT);
    pager.page(
        Pager.Purpose.CONNECTION,
        target,
        callee -> callee.part(Connector.class).pagedBy(this, maySwitch),
        status -> complete(chip, status, 0, target));
  }

  private boolean hasRoom() {
    return links.all().size() + requests.size() < MAX_LINKS;
  }

  private void pagedBy(Connector caller, boolean maySwitch) {
    LocalDevice device = caller.chip.part(LocalDevice.class);
    Address from = caller.chip.address();
    Admission admission = filters.admission(device);
    boolean room = hasRoom() && caller.hasRoom();
    if (!room || admission == Admission.REJECT) {
      int status = room ? Status.UNACCEPTABLE_ADDRESS : Status.LIMITED_RESOURCES;
      complete(caller.chip, status, 0, chip.address());
      return;
    }
    // Of two devices that page each other, the first to get through wins.
    pager.fail(Pager.Purpose.CONNECTION, from, Status.CONNECTION_EXISTS);
    Request request = new Request(caller, this, maySwitch, new Alarm(chip));
    if (admission != Admission.ASK_HOST) {
      request.accept(admission == Admission.ACCEPT_AS_CENTRAL);
      return;
    }
    caller.requests.put(chip.address(), request);
    requests.put(from, request);
    Duration limit = Chip.SLOT.multipliedBy(acceptTimeout.getAsInt());
    request.timeout().set(limit, () -> request.fail(Status.ACCEPT_TIMEOUT, Status.ACCEPT_TIMEOUT));
    chip.emit(Event.CONNECTION_REQUEST, out -> out.address(from).u24(device.deviceClass()).u8(ACL));
  }

  private void cancel(ByteReader in, ByteWriter out) {
    Address target = in.address();
    out.address(target);
    require(ClassicEnd.find(links, target).isEmpty(), Status.CONNECTION_EXISTS);
    if (!pager.fail(Pager.Purpose.CONNECTION, target, Status.UNKNOWN_CONNECTION)) {
      Request request = Refusal.present(requests.get(target), Status.UNKNOWN_CONNECTION);
      require(request.caller() == this, Status.UNKNOWN_CONNECTION);
      request.fail(Status.UNKNOWN_CONNECTION, Status.REMOTE_USER_TERMINATED);
    }
  }

  private void reject(ByteReader in) {
    Request request = incoming(in);
    int reason = Refusal.within(in.u8(), Status.LIMITED_RESOURCES, Status.UNACCEPTABLE_ADDRESS);
    request.fail(reason, reason);
  }

  private Request incoming(ByteReader in) {
    Request request = Refusal.present(requests.get(in.address()), Status.UNKNOWN_CONNECTION);
    require(request.callee() == this, Status.UNKNOWN_CONNECTION);
    return request;
  }

  private ClassicEnd newEnd(Link<ClassicEnd> link, boolean central) {
    return links.add(new ClassicEnd(link, chip, policy, central));
  }

  private static void complete(Chip at, int status, int handle, Address peer) {
    at.emit(
        Event.CONNECTION_COMPLETE, out -> out.u8(status).u16(handle).address(peer).u8(ACL).u8(0));
  }
}

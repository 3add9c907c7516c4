package bt.radio.air;

import static bt.radio.air.Refusal.flag;
import static bt.radio.air.Refusal.present;
import static bt.radio.air.Refusal.require;
import static bt.radio.air.Refusal.within;

import bt.api.Address;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Setting up Classic links (7.1.5 to 7.1.9). */
final class Connector {
  /** A piconet's limit. */
  private static final int MAX_LINKS = 7;

  private static final int ACL = 1;

  /** A page that was answered, and now waits for the called host. */
  private record Request(
      Controller caller, Controller callee, boolean roleSwitchAllowed, Alarm timeout) {}

  private final Controller self;

  /** By the peer's address; both sides hold the same request. */
  private final Map<Address, Request> requests = new HashMap<>();

  Connector(Controller self) {
    this.self = self;
  }

  void install(Commands commands) {
    commands.on(Opcode.CREATE_CONNECTION, this::create);
    commands.answer(Opcode.CREATE_CONNECTION_CANCEL, this::cancel);
    commands.on(Opcode.ACCEPT_CONNECTION_REQUEST, in -> accept(incoming(in), !flag(in.u8())));
    commands.on(
        Opcode.REJECT_CONNECTION_REQUEST,
        in -> {
          Request request = incoming(in);
          int reason = within(in.u8(), Status.LIMITED_RESOURCES, Status.UNACCEPTABLE_ADDRESS);
          fail(request, reason, reason);
        });
  }

  void abandon() {
    for (Request request : List.copyOf(requests.values())) {
      fail(request, Status.CONNECTION_TIMEOUT, Status.CONNECTION_TIMEOUT);
    }
  }

  private void create(ByteReader in) {
    Address target = in.address();
    in.skip(2); // Packet types make no difference on this air.
    within(in.u8(), 0, 2);
    in.skip(3);
    boolean roleSwitchAllowed = flag(in.u8());
    require(
        self.links.classicTo(target) == null && !requests.containsKey(target),
        Status.CONNECTION_EXISTS);
    require(hasRoom(), Status.CONNECTION_LIMIT);
    self.pager.page(
        Pager.Purpose.CONNECTION,
        target,
        callee -> ask(callee, roleSwitchAllowed),
        status -> complete(self, status, 0, target));
  }

  private boolean hasRoom() {
    return self.links.classic().size() + requests.size() < MAX_LINKS;
  }

  private void ask(Controller callee, boolean roleSwitchAllowed) {
    if (!hasRoom() || !callee.connector.hasRoom()) {
      complete(self, Status.LIMITED_RESOURCES, 0, callee.address());
      return;
    }
    EventFilters.Admission admission = callee.settings.filters.admission(self);
    if (admission == EventFilters.Admission.REJECT) {
      complete(self, Status.UNACCEPTABLE_ADDRESS, 0, callee.address());
      return;
    }
    // Of two devices that page each other, the first to get through wins.
    callee.pager.fail(Pager.Purpose.CONNECTION, self.address(), Status.CONNECTION_EXISTS);
    Request request = new Request(self, callee, roleSwitchAllowed, callee.alarm());
    if (admission != EventFilters.Admission.ASK_HOST) {
      accept(request, admission == EventFilters.Admission.ACCEPT_AS_CENTRAL);
      return;
    }
    requests.put(callee.address(), request);
    callee.connector.requests.put(self.address(), request);
    request
        .timeout()
        .set(
            Controller.slots(callee.settings.acceptTimeout.value),
            () -> fail(request, Status.ACCEPT_TIMEOUT, Status.ACCEPT_TIMEOUT));
    callee.emit(
        EventCode.CONNECTION_REQUEST,
        out -> out.address(self.address()).u24(self.settings.deviceClass).u8(ACL));
  }

  private void cancel(ByteReader in, ByteWriter out) {
    Address target = in.address();
    out.address(target);
    require(self.links.classicTo(target) == null, Status.CONNECTION_EXISTS);
    if (!self.pager.fail(Pager.Purpose.CONNECTION, target, Status.UNKNOWN_CONNECTION)) {
      Request request = present(requests.get(target), Status.UNKNOWN_CONNECTION);
      require(request.caller() == self, Status.UNKNOWN_CONNECTION);
      fail(request, Status.UNKNOWN_CONNECTION, Status.REMOTE_USER_TERMINATED);
    }
  }

  private Request incoming(ByteReader in) {
    Request request = present(requests.get(in.address()), Status.UNKNOWN_CONNECTION);
    require(request.callee() == self, Status.UNKNOWN_CONNECTION);
    return request;
  }

  private static void accept(Request request, boolean becomeCentral) {
    forget(request);
    ClassicLink link = new ClassicLink(request.caller(), request.callee());
    link.rolesSwitched = becomeCentral && request.roleSwitchAllowed();
    if (becomeCentral && !link.rolesSwitched) {
      link.callee.emitRoleChange(Status.ROLE_CHANGE_NOT_ALLOWED);
    }
    for (ClassicEnd end : link.ends()) {
      end.owner.links.add(end);
      if (link.rolesSwitched) {
        end.emitRoleChange(Status.SUCCESS);
      }
      complete(end.owner, Status.SUCCESS, end.handle, end.peerAddress());
    }
  }

  private static void fail(Request request, int callerStatus, int calleeStatus) {
    forget(request);
    complete(request.caller(), callerStatus, 0, request.callee().address());
    complete(request.callee(), calleeStatus, 0, request.caller().address());
  }

  private static void forget(Request request) {
    request.timeout().cancel();
    request.caller().connector.requests.remove(request.callee().address());
    request.callee().connector.requests.remove(request.caller().address());
  }

  private static void complete(Controller at, int status, int handle, Address peer) {
    at.emit(
        EventCode.CONNECTION_COMPLETE,
        out -> out.u8(status).u16(handle).address(peer).u8(ACL).u8(0));
  }
}

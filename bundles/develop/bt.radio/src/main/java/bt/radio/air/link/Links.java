package bt.radio.air.link;

import bt.api.Address;
import bt.api.Bearer;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.radio.air.chip.Chip;
import bt.radio.air.chip.Signal;
import bt.radio.air.hci.Event;
import bt.radio.air.hci.Opcode;
import bt.radio.air.hci.Refusal;
import bt.radio.air.hci.Status;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;

/** A controller's links by handle, and the commands for either bearer. */
public final class Links {
  private static final Set<Integer> DISCONNECT_REASONS =
      Set.of(0x05, 0x13, 0x14, 0x15, 0x1A, 0x29, 0x3B);

  /** Handles a command about one link, from after the handle. */
  public interface Handler<E> {
    void run(E end, ByteReader in, ByteWriter out);
  }

  /** The links of one bearer. */
  public final class Of<E extends LinkEnd<E>> {
    private final Class<E> kind;

    private Of(Class<E> kind) {
      this.kind = kind;
    }

    public E add(E end) {
      ends.put(end.handle(), end);
      end.whenClosed(() -> ends.remove(end.handle()));
      return end;
    }

    public List<E> all() {
      return ends.values().stream().filter(kind::isInstance).map(kind::cast).toList();
    }

    /** Adds a command that begins with a handle, and returns only a status. */
    public void on(Opcode opcode, BiConsumer<E, ByteReader> handler) {
      chip.on(opcode, in -> handler.accept(ofKind(find(in.u16())), in));
    }

    /** Adds a command that begins with a handle, and returns it whether or not it succeeds. */
    public void answer(Opcode opcode, Handler<E> handler) {
      answerAny(opcode, (end, in, out) -> handler.run(ofKind(end), in, out));
    }

    private E ofKind(LinkEnd<?> end) {
      Refusal.valid(kind.isInstance(end));
      return kind.cast(end);
    }
  }

  private final Chip chip;
  private final DataPath path;
  private final Map<Integer, LinkEnd<?>> ends = new LinkedHashMap<>();
  private int turn;

  /** The address, which a chip need not have as its public one, decides the first handle. */
  public Links(Chip chip, Address address) {
    this.chip = chip;
    this.path = new DataPath(chip, address);
    chip.expose(DataPath.class, path);
    chip.when(Signal.MAY_RECEIVE, this::resumeReceiving);
    chip.on(Opcode.DISCONNECT, this::disconnect);
    chip.on(Opcode.READ_REMOTE_VERSION, in -> reportVersion(find(in.u16())));
    // Classic gives the distance from the golden range, and LE gives dBm (7.5.4).
    answerAny(
        Opcode.READ_RSSI, (end, in, out) -> out.u8(end.bearer() == Bearer.LE ? Chip.RSSI : 0));
    answerAny(
        Opcode.READ_TRANSMIT_POWER_LEVEL,
        (end, in, out) -> {
          Refusal.flag(in.u8());
          out.u8(Chip.TX_POWER);
        });
  }

  public <E extends LinkEnd<E>> Of<E> of(Class<E> kind) {
    return new Of<>(kind);
  }

  public void fromHost(ByteReader packet) {
    int header = packet.u16();
    byte[] data = packet.bytes(packet.u16());
    packet.expectEnd();
    LinkEnd<?> end = ends.get(header & 0x0FFF);
    // The host may not have heard yet that the link is gone.
    if (end != null) {
      end.transmit(header >> 12, data);
    }
  }

  /** The controller falls silent, which its peers see as a lost link. */
  public void abandon() {
    for (LinkEnd<?> end : List.copyOf(ends.values())) {
      end.disconnect(Status.CONNECTION_TIMEOUT, Status.CONNECTION_TIMEOUT);
    }
  }

  /** Books air time anew, under the faults as they are now. */
  public void retime() {
    path.cancelBookings();
    ends.values().forEach(LinkEnd::retime);
  }

  /** Lets the peers send what had to wait, a different one first each time. */
  private void resumeReceiving() {
    List<LinkEnd<?>> order = new ArrayList<>(ends.values());
    Collections.rotate(order, turn++);
    order.forEach(end -> end.peer().pump());
  }

  private void answerAny(Opcode opcode, Handler<LinkEnd<?>> handler) {
    chip.answer(
        opcode,
        (in, out) -> {
          int handle = in.u16();
          out.u16(handle);
          handler.run(find(handle), in, out);
        });
  }

  private LinkEnd<?> find(int handle) {
    Refusal.valid(handle <= DataPath.LAST_HANDLE);
    return Refusal.present(ends.get(handle), Status.UNKNOWN_CONNECTION);
  }

  private void disconnect(ByteReader in) {
    LinkEnd<?> end = find(in.u16());
    int reason = in.u8();
    Refusal.valid(DISCONNECT_REASONS.contains(reason));
    end.disconnect(Status.LOCAL_HOST_TERMINATED, reason);
  }

  private static void reportVersion(LinkEnd<?> end) {
    end.report(
        Event.REMOTE_VERSION_COMPLETE, Status.SUCCESS, end.peer().chip().identity()::writeVersion);
  }
}

package bt.profile.gatt.client;

import static java.util.concurrent.CompletableFuture.completedFuture;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.gatt.Property;
import bt.api.gatt.RemoteAttribute;
import bt.api.gatt.RemoteCharacteristic;
import bt.api.gatt.RemoteService;
import bt.api.io.ByteReader;
import bt.api.io.ByteWriter;
import bt.api.io.MalformedPacketException;
import bt.profile.gatt.att.AttError;
import bt.profile.gatt.att.Opcode;
import bt.profile.gatt.att.Range;
import bt.profile.gatt.att.Types;
import bt.profile.gatt.common.Futures;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * One run of the discovery procedures (Core 5.4, Vol 3, Part G, 4.4 to 4.7). Handles must rise and
 * stay in the range asked for, and what is found is counted, so no peer can keep it going.
 */
final class Discovery {
  /** Of services, includes, characteristics and descriptors together. */
  private static final int LIMIT = 4096;

  /** Small servers say in several ways that they have none. */
  private static final Predicate<Throwable> ENDS_SEARCH =
      AttError.anyOf(
          AttError.ATTRIBUTE_NOT_FOUND,
          AttError.REQUEST_NOT_SUPPORTED,
          AttError.UNSUPPORTED_GROUP_TYPE);

  private record Group(UUID uuid, boolean primary, Range range) {}

  private record Include(Range range, @Nullable UUID uuid) {}

  private record Declaration(int handle, int properties, int valueHandle, UUID uuid) {}

  /** Takes one item of a response, and the handles that it covers. */
  private interface Item {
    void take(Range at, ByteReader in);
  }

  private final Requester link;
  private final Address device;
  private final long generation;
  private final Set<Integer> known = new HashSet<>();
  private final Deque<Group> unexplored = new ArrayDeque<>();
  private final NavigableMap<Integer, RemoteService> services = new TreeMap<>();
  private int found;

  Discovery(Requester link, Address device, long generation) {
    this.link = link;
    this.device = device;
    this.generation = generation;
  }

  /** The primary services of one UUID or, without one, all of them and all that they include. */
  CompletableFuture<List<RemoteService>> run(Optional<UUID> uuid) {
    Item service = (at, in) -> add(new Group(uuid.orElseGet(() -> Types.readLast(in)), true, at));
    UUID type = Types.PRIMARY_SERVICE;
    CompletableFuture<Void> primaries =
        uuid.isPresent()
            ? search(Opcode.FIND_BY_TYPE_VALUE, Range.ALL, service, type, uuid.get())
            : search(Opcode.READ_BY_GROUP_TYPE, Range.ALL, service, type);
    return primaries.thenCompose(unused -> explore(uuid.isEmpty()));
  }

  static ByteWriter request(int opcode, Range range, UUID... wanted) {
    ByteWriter request = Opcode.pdu(opcode).bytes(range.toBytes());
    List.of(wanted).forEach(request::uuid);
    return request;
  }

  private void add(Group group) {
    if (!group.range().isValid()) {
      throw new MalformedPacketException("a service at " + group.range());
    }
    known.add(group.range().first());
    unexplored.add(group);
  }

  private CompletableFuture<List<RemoteService>> explore(boolean followsIncludes) {
    Group group = unexplored.poll();
    if (group == null) {
      return completedFuture(List.copyOf(services.values()));
    }
    return describe(group, followsIncludes)
        .thenAccept(service -> services.put(service.firstHandle(), service))
        .thenCompose(unused -> explore(followsIncludes));
  }

  private CompletableFuture<RemoteService> describe(Group group, boolean followsIncludes) {
    Range range = group.range();
    List<Include> includes = new ArrayList<>();
    Item include =
        (at, in) ->
            includes.add(
                new Include(Range.read(in), in.hasRemaining() ? Types.readLast(in) : null));
    return search(Opcode.READ_BY_TYPE, range, include, Types.INCLUDE)
        .thenCompose(unused -> Futures.each(followsIncludes ? includes : List.of(), this::follow))
        .thenCompose(unused -> findCharacteristics(range))
        .thenApply(
            characteristics ->
                new RemoteService(
                    group.uuid(),
                    group.primary(),
                    range.first(),
                    range.last(),
                    includes.stream().map(each -> each.range().first()).toList(),
                    characteristics));
  }

  /** An include holds only a short UUID. A long one is in the service's own declaration. */
  private CompletableFuture<Void> follow(Include include) {
    int first = include.range().first();
    if (known.contains(first)) {
      return completedFuture(null);
    }
    CompletableFuture<UUID> uuid =
        include.uuid() != null
            ? completedFuture(include.uuid())
            : link.ask(Opcode.pdu(Opcode.READ).u16(first)).thenApply(Types::readLast);
    return uuid.thenAccept(found -> add(new Group(found, false, include.range())));
  }

  private CompletableFuture<List<RemoteCharacteristic>> findCharacteristics(Range range) {
    List<RemoteCharacteristic> all = new ArrayList<>();
    NavigableMap<Integer, Declaration> declared = new TreeMap<>();
    Item declaration =
        (at, in) ->
            declared.put(
                at.first(), new Declaration(at.first(), in.u8(), in.u16(), Types.readLast(in)));
    Function<Declaration, CompletableFuture<?>> describe =
        each -> {
          Integer next = declared.higherKey(each.handle());
          return describe(each, next == null ? range.last() : next - 1).thenAccept(all::add);
        };
    return search(Opcode.READ_BY_TYPE, range, declaration, Types.CHARACTERISTIC)
        .thenCompose(unused -> Futures.each(declared.values(), describe))
        .thenApply(unused -> all);
  }

  private CompletableFuture<RemoteCharacteristic> describe(Declaration declaration, int last) {
    int handle = declaration.valueHandle();
    if (handle <= declaration.handle() || handle > last) {
      throw new MalformedPacketException("a value outside its characteristic");
    }
    RemoteAttribute value = attribute(declaration.uuid(), handle);
    Set<Property> properties = Types.properties(declaration.properties());
    List<RemoteAttribute> descriptors = new ArrayList<>();
    Item descriptor = (at, in) -> descriptors.add(attribute(Types.readLast(in), at.first()));
    return search(Opcode.FIND_INFORMATION, new Range(handle + 1, last), descriptor)
        .thenApply(unused -> new RemoteCharacteristic(value, properties, descriptors));
  }

  /** Repeats a request over what is left of the range. */
  private CompletableFuture<Void> search(int opcode, Range range, Item item, UUID... wanted) {
    if (!range.isValid()) {
      return completedFuture(null);
    }
    return link.ask(request(opcode, range, wanted))
        .thenCompose(in -> search(opcode, takeItems(opcode, range, in, item), item, wanted))
        .exceptionallyCompose(Futures.recover(ENDS_SEARCH, null));
  }

  /** Returns what is left of the range. */
  private Range takeItems(int opcode, Range asked, ByteReader in, Item item) {
    boolean groups = opcode == Opcode.FIND_BY_TYPE_VALUE || opcode == Opcode.READ_BY_GROUP_TYPE;
    int size = itemSize(opcode, in);
    int next = asked.first();
    do {
      ByteReader fields = in.slice(size);
      int handle = fields.u16();
      if (handle < next || handle > asked.last()) {
        throw new MalformedPacketException(
            "handle 0x%04X is out of order or outside %s".formatted(handle, asked));
      }
      if (++found > LIMIT) {
        throw new BluetoothException(
            BluetoothException.Reason.UNSUPPORTED,
            "it has more than " + LIMIT + " services, characteristics and descriptors");
      }
      Range covered = new Range(handle, groups ? fields.u16() : handle);
      item.take(covered, fields);
      next = covered.last() + 1;
    } while (in.hasRemaining());
    return new Range(next, asked.last());
  }

  private RemoteAttribute attribute(UUID uuid, int handle) {
    return new RemoteAttribute(device, uuid, handle, generation);
  }

  private static int itemSize(int opcode, ByteReader in) {
    if (opcode != Opcode.FIND_INFORMATION) {
      return opcode == Opcode.FIND_BY_TYPE_VALUE ? 2 + 2 : in.u8();
    }
    return switch (in.u8()) {
      case 1 -> 2 + 2;
      case 2 -> 2 + 16;
      default -> throw new MalformedPacketException("an unknown format of descriptors");
    };
  }
}

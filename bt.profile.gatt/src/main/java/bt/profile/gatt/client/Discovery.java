package bt.profile.gatt.client;

import static java.util.concurrent.CompletableFuture.completedFuture;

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
import java.util.concurrent.atomic.AtomicInteger;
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

  /** Takes one item of a response, and gives the last handle that it covers. */
  private interface Item {
    int take(int handle, ByteReader in);
  }

  private final Requester link;
  private final long generation;
  private final Set<Integer> known = new HashSet<>();
  private final Deque<Group> unexplored = new ArrayDeque<>();
  private int found;

  Discovery(Requester link, long generation) {
    this.link = link;
    this.generation = generation;
  }

  /** The primary services of one UUID or, without one, all of them and all that they include. */
  CompletableFuture<List<RemoteService>> run(Optional<UUID> uuid) {
    Item service =
        (handle, in) -> {
          Range range = new Range(handle, in.u16());
          add(new Group(uuid.orElseGet(() -> Types.readLast(in)), true, range));
          return range.last();
        };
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
    NavigableMap<Integer, RemoteService> services = new TreeMap<>();
    return Futures.repeat(
            () ->
                unexplored.isEmpty()
                    ? completedFuture(false)
                    : describe(unexplored.remove(), followsIncludes)
                        .thenAccept(service -> services.put(service.firstHandle(), service))
                        .thenApply(unused -> true))
        .thenApply(unused -> List.copyOf(services.values()));
  }

  private CompletableFuture<RemoteService> describe(Group group, boolean followsIncludes) {
    Range range = group.range();
    List<Include> includes = new ArrayList<>();
    List<RemoteCharacteristic> characteristics = new ArrayList<>();
    return findIncludes(range, includes)
        .thenCompose(unused -> Futures.each(followsIncludes ? includes : List.of(), this::follow))
        .thenCompose(unused -> findCharacteristics(range, characteristics))
        .thenApply(
            unused ->
                new RemoteService(
                    group.uuid(),
                    group.primary(),
                    range.first(),
                    range.last(),
                    includes.stream().map(include -> include.range().first()).toList(),
                    characteristics));
  }

  private CompletableFuture<Void> findIncludes(Range range, List<Include> includes) {
    Item include =
        (handle, in) -> {
          includes.add(new Include(Range.read(in), in.hasRemaining() ? Types.readLast(in) : null));
          return handle;
        };
    return search(Opcode.READ_BY_TYPE, range, include, Types.INCLUDE);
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

  private CompletableFuture<Void> findCharacteristics(Range range, List<RemoteCharacteristic> all) {
    NavigableMap<Integer, Declaration> declared = new TreeMap<>();
    Item declaration =
        (handle, in) -> {
          declared.put(handle, new Declaration(handle, in.u8(), in.u16(), Types.readLast(in)));
          return handle;
        };
    Function<Declaration, CompletableFuture<?>> describe =
        each -> {
          Integer next = declared.higherKey(each.handle());
          return describe(each, next == null ? range.last() : next - 1).thenAccept(all::add);
        };
    return search(Opcode.READ_BY_TYPE, range, declaration, Types.CHARACTERISTIC)
        .thenCompose(unused -> Futures.each(declared.values(), describe));
  }

  private CompletableFuture<RemoteCharacteristic> describe(Declaration declaration, int last) {
    int handle = declaration.valueHandle();
    if (handle <= declaration.handle() || handle > last) {
      throw new MalformedPacketException("a value outside its characteristic");
    }
    RemoteAttribute value = attribute(declaration.uuid(), handle);
    Set<Property> properties = Types.properties(declaration.properties());
    List<RemoteAttribute> descriptors = new ArrayList<>();
    Item descriptor =
        (at, in) -> {
          descriptors.add(attribute(Types.readLast(in), at));
          return at;
        };
    return search(Opcode.FIND_INFORMATION, new Range(handle + 1, last), descriptor)
        .thenApply(unused -> new RemoteCharacteristic(value, properties, descriptors));
  }

  /** Repeats a request over what is left of the range. */
  private CompletableFuture<Void> search(int opcode, Range range, Item item, UUID... wanted) {
    AtomicInteger next = new AtomicInteger(range.first());
    return Futures.repeat(
        () -> {
          Range rest = new Range(next.get(), range.last());
          if (!rest.isValid()) {
            return completedFuture(false);
          }
          return link.ask(request(opcode, rest, wanted))
              .thenAccept(in -> next.set(takeItems(rest, itemSize(opcode, in), in, item)))
              .thenApply(unused -> true)
              .exceptionallyCompose(Futures.recover(ENDS_SEARCH, false));
        });
  }

  /** Returns the handle to go on from. */
  private int takeItems(Range asked, int size, ByteReader in, Item item) {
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
      next = item.take(handle, fields) + 1;
    } while (in.hasRemaining());
    return next;
  }

  private RemoteAttribute attribute(UUID uuid, int handle) {
    return new RemoteAttribute(link.peer(), uuid, handle, generation);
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

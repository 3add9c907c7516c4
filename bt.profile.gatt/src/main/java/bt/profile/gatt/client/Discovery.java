package bt.profile.gatt.client;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import bt.api.BluetoothException;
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
import bt.profile.gatt.work.Steps;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.ToIntFunction;

/**
 * One run of the discovery procedures (Core 5.4, Vol 3, Part G, 4.4 to 4.7). Handles must rise and
 * stay in the range asked for, and what is found is counted, so no peer can keep it going.
 */
final class Discovery {
  /** Of services, includes, characteristics and descriptors together. */
  static final int LIMIT = 4096;

  private record Group(UUID uuid, boolean primary, Range range) {}

  private record Include(Range range, Optional<UUID> uuid) {}

  private record Declaration(int handle, int properties, int valueHandle, UUID uuid) {}

  /** How one kind of search is spelled. */
  private interface Search {
    ByteWriter request(Range rest);
  }

  /** Takes one item of a response, and gives the last handle that it covers. */
  private interface Item {
    int take(int handle, ByteReader in);
  }

  private final Requester link;
  private final long generation;
  private final NavigableMap<Integer, Group> groups = new TreeMap<>();
  private final Deque<Group> unexplored = new ArrayDeque<>();
  private int found;

  Discovery(Requester link, long generation) {
    this.link = link;
    this.generation = generation;
  }

  /** The primary services and all that they include. */
  CompletableFuture<List<RemoteService>> all() {
    return search(
            Range.ALL,
            rest -> byType(Opcode.READ_BY_GROUP_TYPE, rest, Types.PRIMARY_SERVICE),
            ByteReader::u8,
            (handle, in) -> addPrimary(new Range(handle, in.u16()), Types.readLast(in)))
        .thenCompose(unused -> explore(true));
  }

  CompletableFuture<List<RemoteService>> primary(UUID uuid) {
    return search(
            Range.ALL,
            rest -> byType(Opcode.FIND_BY_TYPE_VALUE, rest, Types.PRIMARY_SERVICE).uuid(uuid),
            in -> 4,
            (handle, in) -> addPrimary(new Range(handle, in.u16()), uuid))
        .thenCompose(unused -> explore(false));
  }

  static ByteWriter byType(int opcode, Range range, UUID type) {
    return Opcode.pdu(opcode).bytes(range.toBytes()).uuid(type);
  }

  private int addPrimary(Range range, UUID uuid) {
    add(new Group(uuid, true, range));
    return range.last();
  }

  private void add(Group group) {
    if (!group.range().isValid()) {
      throw new MalformedPacketException("a service at " + group.range());
    }
    groups.put(group.range().first(), group);
    unexplored.add(group);
  }

  private CompletableFuture<List<RemoteService>> explore(boolean followsIncludes) {
    NavigableMap<Integer, RemoteService> services = new TreeMap<>();
    return Steps.repeat(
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
        .thenCompose(unused -> Steps.each(followsIncludes ? includes : List.of(), this::follow))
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
    return search(
        range,
        rest -> byType(Opcode.READ_BY_TYPE, rest, Types.INCLUDE),
        ByteReader::u8,
        (handle, in) -> {
          Range included = Range.read(in);
          includes.add(
              new Include(
                  included,
                  in.hasRemaining() ? Optional.of(Types.readLast(in)) : Optional.empty()));
          return handle;
        });
  }

  /** An include holds only a short UUID. A long one is in the service's own declaration. */
  private CompletableFuture<Void> follow(Include include) {
    int first = include.range().first();
    if (groups.containsKey(first)) {
      return completedFuture(null);
    }
    return include
        .uuid()
        .map(CompletableFuture::completedFuture)
        .orElseGet(() -> link.ask(Opcode.pdu(Opcode.READ).u16(first)).thenApply(Types::readLast))
        .thenAccept(uuid -> add(new Group(uuid, false, include.range())));
  }

  private CompletableFuture<Void> findCharacteristics(
      Range range, List<RemoteCharacteristic> characteristics) {
    NavigableMap<Integer, Declaration> declared = new TreeMap<>();
    return search(
            range,
            rest -> byType(Opcode.READ_BY_TYPE, rest, Types.CHARACTERISTIC),
            ByteReader::u8,
            (handle, in) -> {
              declared.put(handle, new Declaration(handle, in.u8(), in.u16(), Types.readLast(in)));
              return handle;
            })
        .thenCompose(
            unused ->
                Steps.each(
                    declared.values(),
                    each -> {
                      Integer next = declared.higherKey(each.handle());
                      return describe(each, next == null ? range.last() : next - 1)
                          .thenAccept(characteristics::add);
                    }));
  }

  private CompletableFuture<RemoteCharacteristic> describe(Declaration declaration, int last) {
    int value = declaration.valueHandle();
    if (value <= declaration.handle() || value > last) {
      throw new MalformedPacketException("a value outside its characteristic");
    }
    List<RemoteAttribute> descriptors = new ArrayList<>();
    return search(
            new Range(value + 1, last),
            rest -> Opcode.pdu(Opcode.FIND_INFORMATION).bytes(rest.toBytes()),
            Discovery::informationSize,
            (handle, in) -> {
              descriptors.add(attribute(Types.readLast(in), handle));
              return handle;
            })
        .thenApply(
            unused ->
                new RemoteCharacteristic(
                    attribute(declaration.uuid(), value),
                    CacheFormat.properties(declaration.properties()),
                    descriptors));
  }

  private CompletableFuture<Void> search(
      Range range, Search search, ToIntFunction<ByteReader> itemSize, Item item) {
    AtomicInteger next = new AtomicInteger(range.first());
    return Steps.repeat(
        () -> {
          Range rest = new Range(next.get(), range.last());
          if (!rest.isValid()) {
            return completedFuture(false);
          }
          return link.ask(search.request(rest))
              .thenAccept(in -> next.set(takeItems(rest, itemSize.applyAsInt(in), in, item)))
              .thenApply(unused -> true)
              .exceptionallyCompose(
                  failure -> endsSearch(failure) ? completedFuture(false) : failedFuture(failure));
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
    return new RemoteAttribute(link.bearer.peer(), uuid, handle, generation);
  }

  private static int informationSize(ByteReader in) {
    return switch (in.u8()) {
      case 1 -> 2 + 2;
      case 2 -> 2 + 16;
      default -> throw new MalformedPacketException("an unknown format of descriptors");
    };
  }

  /** Small servers say in several ways that they have none. */
  private static boolean endsSearch(Throwable failure) {
    return AttError.ATTRIBUTE_NOT_FOUND.caused(failure)
        || AttError.REQUEST_NOT_SUPPORTED.caused(failure)
        || AttError.UNSUPPORTED_GROUP_TYPE.caused(failure);
  }
}

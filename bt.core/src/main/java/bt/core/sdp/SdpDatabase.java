package bt.core.sdp;

import bt.api.Registration;
import bt.api.sdp.DataElement;
import bt.api.sdp.ServiceRecord;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicBoolean;

/** The records that we serve. It belongs to the stack thread. */
public final class SdpDatabase {
  private static final long SERVER_HANDLE = 0;
  private static final long FIRST_HANDLE = 0x0001_0000;
  private static final int SERVICE_DISCOVERY_SERVER = 0x1000;
  private static final int VERSION_NUMBERS = 0x0200;
  private static final int DATABASE_STATE = 0x0201;

  private final Map<Long, ServiceRecord> records = new TreeMap<>();
  private final Map<ServiceRecord, Long> handles = new HashMap<>();

  /** Each record once for each time that it was added. */
  private final List<ServiceRecord> users = new ArrayList<>();

  private final Runnable changed;
  private long nextHandle = FIRST_HANDLE;
  private int state;

  public SdpDatabase(Runnable changed) {
    this.changed = changed;
    describeServer();
  }

  /**
   * Serves the record under a handle that has not been used since power-on. Equal records are one,
   * so a profile's successor keeps its handles.
   */
  public Registration add(ServiceRecord record) {
    users.add(record);
    if (!handles.containsKey(record)) {
      long handle = nextHandle++;
      handles.put(record, handle);
      records.put(handle, record.with(ServiceRecord.HANDLE, DataElement.u32(handle)));
      update();
    }
    AtomicBoolean held = new AtomicBoolean(true);
    return () -> {
      if (held.getAndSet(false) && users.remove(record) && !users.contains(record)) {
        records.remove(Objects.requireNonNull(handles.remove(record)));
        update();
      }
    };
  }

  /** The classes of the profiles' records, in order and without repeats. */
  public List<UUID> serviceClasses() {
    return records.entrySet().stream()
        .filter(entry -> entry.getKey() != SERVER_HANDLE)
        .flatMap(entry -> entry.getValue().serviceClasses().stream())
        .distinct()
        .sorted()
        .toList();
  }

  /** Changes whenever a record comes or goes. */
  int state() {
    return state;
  }

  Optional<ServiceRecord> record(long handle) {
    return Optional.ofNullable(records.get(handle));
  }

  /** The records that hold every one of the UUIDs, anywhere (2.5.2), by handle. */
  Map<Long, ServiceRecord> search(List<DataElement> pattern) {
    Map<Long, ServiceRecord> found = new TreeMap<>(records);
    for (DataElement uuid : pattern) {
      found.values().removeIf(record -> !holds(record.attributes().values(), uuid));
    }
    return found;
  }

  private static boolean holds(Collection<DataElement> elements, DataElement uuid) {
    return elements.stream()
        .anyMatch(element -> element.equals(uuid) || holds(element.items(), uuid));
  }

  private void update() {
    state++;
    describeServer();
    changed.run();
  }

  /** 5.2. */
  private void describeServer() {
    records.put(
        SERVER_HANDLE,
        new ServiceRecord(Map.of(ServiceRecord.HANDLE, DataElement.u32(SERVER_HANDLE)))
            .with(
                ServiceRecord.SERVICE_CLASSES,
                DataElement.sequence(DataElement.uuid(SERVICE_DISCOVERY_SERVER)))
            .with(VERSION_NUMBERS, DataElement.sequence(DataElement.u16(0x0100)))
            .with(DATABASE_STATE, DataElement.u32(state)));
  }
}

package bt.radio.air.classic;

import static bt.radio.air.hci.Refusal.within;

import bt.api.io.ByteReader;
import bt.radio.air.hci.Refusal;
import bt.radio.air.hci.Status;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Which inquiry results and connection requests a host wants, and which it accepts unasked (7.3.3).
 */
final class EventFilters {
  private static final int CAPACITY = 8;
  private static final int CLEAR_ALL = 0;
  private static final int INQUIRY_RESULT = 1;
  private static final int CONNECTION_SETUP = 2;
  private static final int BY_CLASS = 1;
  private static final int BY_ADDRESS = 2;

  /** What becomes of a connection request, in the order of Auto_Accept_Flag's values from 1. */
  enum Admission {
    REJECT,
    ASK_HOST,
    ACCEPT,
    ACCEPT_AS_CENTRAL
  }

  private record Condition(int filterType, int type, long value, long mask) {
    boolean isMetBy(LocalDevice device) {
      long theirs = type == BY_ADDRESS ? device.chip().address().bits() : device.deviceClass();
      return ((theirs ^ value) & mask) == 0;
    }
  }

  private final Map<Condition, Admission> filters = new LinkedHashMap<>();

  void set(ByteReader in) {
    int filterType = within(in.u8(), CLEAR_ALL, CONNECTION_SETUP);
    if (filterType == CLEAR_ALL) {
      in.expectEnd();
      filters.clear();
      return;
    }
    int type = within(in.u8(), 0, BY_ADDRESS);
    Condition condition =
        switch (type) {
          case BY_CLASS -> new Condition(filterType, type, in.u24(), in.u24());
          case BY_ADDRESS -> new Condition(filterType, type, in.address().bits(), -1);
          default -> new Condition(filterType, type, 0, 0);
        };
    Admission admission =
        filterType == CONNECTION_SETUP
            ? Admission.values()[within(in.u8(), 1, 3)]
            : Admission.ASK_HOST;
    in.expectEnd();
    Refusal.require(
        filters.size() < CAPACITY || filters.containsKey(condition), Status.MEMORY_EXCEEDED);
    filters.put(condition, admission);
  }

  boolean reports(LocalDevice found) {
    return judge(INQUIRY_RESULT, found) != Admission.REJECT;
  }

  Admission admission(LocalDevice caller) {
    return judge(CONNECTION_SETUP, caller);
  }

  /** Of the conditions that a device meets, the narrowest decides. */
  private Admission judge(int filterType, LocalDevice device) {
    List<Map.Entry<Condition, Admission>> ofType =
        filters.entrySet().stream()
            .filter(each -> each.getKey().filterType() == filterType)
            .toList();
    return ofType.stream()
        .filter(each -> each.getKey().isMetBy(device))
        .max(Comparator.comparingInt(each -> each.getKey().type()))
        .map(Map.Entry::getValue)
        .orElse(ofType.isEmpty() ? Admission.ASK_HOST : Admission.REJECT);
  }
}

package bt.api.sdp;

import static bt.api.sdp.DataElement.sequence;
import static bt.api.sdp.DataElement.u16;
import static bt.api.sdp.DataElement.uuid;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.TreeMap;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A service's attributes (Core 5.4, Vol 3, Part B, 5.1).
 *
 * @param attributes by id, in ascending order
 */
public record ServiceRecord(Map<Integer, DataElement> attributes) {
  /** ServiceRecordHandle. The core sets it in the records that it serves. */
  public static final int HANDLE = 0x0000;

  /** ServiceClassIDList. */
  public static final int SERVICE_CLASSES = 0x0001;

  /** ProtocolDescriptorList. */
  public static final int PROTOCOLS = 0x0004;

  /** BrowseGroupList. */
  public static final int BROWSE_GROUPS = 0x0005;

  /** LanguageBaseAttributeIDList. */
  public static final int LANGUAGE_BASES = 0x0006;

  /** BluetoothProfileDescriptorList. */
  public static final int PROFILES = 0x0009;

  /** ServiceName, in the primary language. */
  public static final int NAME = 0x0100;

  /** SupportedFeatures, where A2DP, AVRCP and Hands-Free put it. Each profile defines its bits. */
  public static final int SUPPORTED_FEATURES = 0x0311;

  private static final int L2CAP = 0x0100;
  private static final int PUBLIC_BROWSE_ROOT = 0x1002;
  private static final int ENGLISH = 0x656E;
  private static final int MIB_UTF_8 = 106;

  public ServiceRecord {
    attributes = Collections.unmodifiableMap(new TreeMap<>(attributes));
  }

  /** A named record in the public browse group, with its classes from most to least specific. */
  public static ServiceRecord of(String name, UUID... serviceClasses) {
    return new ServiceRecord(
        Map.of(
            SERVICE_CLASSES,
                sequence(
                    Stream.of(serviceClasses)
                        .map(DataElement.Uuid::new)
                        .toArray(DataElement[]::new)),
            BROWSE_GROUPS, sequence(uuid(PUBLIC_BROWSE_ROOT)),
            LANGUAGE_BASES, sequence(u16(ENGLISH), u16(MIB_UTF_8), u16(NAME)),
            NAME, new DataElement.Octets(name)));
  }

  /** A copy with this attribute. */
  public ServiceRecord with(int id, DataElement value) {
    Map<Integer, DataElement> more = new TreeMap<>(attributes);
    more.put(id, value);
    return new ServiceRecord(more);
  }

  /**
   * A copy whose protocols are L2CAP on the PSM, then each given one: a UUID and its parameters.
   */
  public ServiceRecord withL2cap(int psm, DataElement... higherProtocols) {
    List<DataElement> stack = new ArrayList<>(List.of(higherProtocols));
    stack.add(0, sequence(uuid(L2CAP), u16(psm)));
    return with(PROTOCOLS, new DataElement.Sequence(stack));
  }

  /** A copy that names its profile, with a version such as 0x0103. */
  public ServiceRecord withProfile(UUID profile, int version) {
    return with(PROFILES, sequence(sequence(new DataElement.Uuid(profile), u16(version))));
  }

  public Optional<DataElement> get(int id) {
    return Optional.ofNullable(attributes.get(id));
  }

  /** The attribute, if it is there and is an unsigned number. */
  public OptionalInt number(int id) {
    return asNumber(attributes.get(id));
  }

  /** From most to least specific, or empty if the record names none. */
  public List<UUID> serviceClasses() {
    return items(SERVICE_CLASSES).stream()
        .filter(DataElement.Uuid.class::isInstance)
        .map(item -> ((DataElement.Uuid) item).value())
        .toList();
  }

  /** A protocol's first parameter: the PSM of L2CAP, the version of AVDTP, RFCOMM's channel. */
  public OptionalInt protocolParameter(UUID protocol) {
    return numberAfter(protocol, PROTOCOLS);
  }

  /** The version that the record gives for a profile, such as 0x0103 for 1.3. */
  public OptionalInt profileVersion(UUID profile) {
    return numberAfter(profile, PROFILES);
  }

  private OptionalInt numberAfter(UUID uuid, int attribute) {
    for (DataElement descriptor : descriptors(attribute)) {
      List<DataElement> fields = descriptor.items();
      if (fields.size() > 1 && fields.get(0).equals(new DataElement.Uuid(uuid))) {
        return asNumber(fields.get(1));
      }
    }
    return OptionalInt.empty();
  }

  /** A service that can be reached in several ways lists each stack as an alternative (5.1.5). */
  private List<DataElement> descriptors(int id) {
    return attributes.get(id) instanceof DataElement.Alternatives stacks
        ? stacks.items().stream().flatMap(stack -> stack.items().stream()).toList()
        : items(id);
  }

  private List<DataElement> items(int id) {
    return get(id).map(DataElement::items).orElse(List.of());
  }

  private static OptionalInt asNumber(@Nullable DataElement element) {
    return element instanceof DataElement.Unsigned number
        ? OptionalInt.of((int) number.value())
        : OptionalInt.empty();
  }
}

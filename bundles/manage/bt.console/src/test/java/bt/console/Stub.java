package bt.console;

import bt.api.Address;
import bt.api.Bearer;
import bt.api.adapter.BondState;
import bt.api.adapter.Device;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;

/** Interfaces that answer the calls that a test expects, and no others. */
public final class Stub {
  private Stub() {}

  /** An answer that is a {@link Function} is applied to the call's arguments. */
  @SuppressWarnings("unchecked")
  public static <T> T of(Class<T> type, Map<String, Object> answers) {
    return type.cast(
        Proxy.newProxyInstance(
            type.getClassLoader(),
            new Class<?>[] {type},
            (proxy, method, arguments) -> {
              Object answer = answers.get(method.getName());
              if (answer == null && method.isDefault()) {
                return InvocationHandler.invokeDefault(proxy, method, arguments);
              }
              if (answer == null) {
                throw new AssertionError("unexpected call of " + method);
              }
              return answer instanceof Function<?, ?> computed
                  ? ((Function<Object[], Object>) computed).apply(arguments)
                  : answer;
            }));
  }

  public static Device device(String address, String name, BondState bond) {
    return device(address, name, bond, Map.of());
  }

  /** With some answers other than the usual ones. */
  public static Device device(
      String address, String name, BondState bond, Map<String, Object> others) {
    Map<String, Object> answers =
        new HashMap<>(
            Map.of(
                "address",
                Address.parse(address),
                "name",
                Optional.ofNullable(name),
                "bondState",
                bond,
                "deviceClass",
                0x240408,
                "isConnected",
                false,
                "uuids",
                Set.of(),
                "bearers",
                Set.of(Bearer.CLASSIC),
                "bonds",
                bond == BondState.BONDED ? Set.of(Bearer.CLASSIC) : Set.of(),
                "connectedProfiles",
                Set.of()));
    answers.putAll(
        Map.of(
            "alias",
            Optional.empty(),
            "lastSeen",
            Optional.empty(),
            "connections",
            Map.of(),
            "policies",
            Map.of()));
    answers.putAll(others);
    return of(Device.class, answers);
  }
}

package bt.console.command.device;

import bt.api.Address;
import bt.api.adapter.Adapter;
import bt.api.adapter.ConnectionPolicy;
import bt.api.adapter.Device;
import bt.api.command.Command;
import bt.api.command.Invocation;
import bt.console.Suggestions;
import bt.console.command.AdapterWait;
import bt.console.command.DeviceArgument;
import bt.console.command.Fields;
import bt.console.command.JsonOption;
import bt.console.command.Reports;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ServiceScope;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code bt policy}. */
@Component(
    scope = ServiceScope.PROTOTYPE,
    property = {Command.NAME + "=policy", Command.RIGHT + "=use"})
@CommandLine.Command(
    description = {
      "Show or set which profiles may connect to a device.",
      "A policy without a profile replaces all of the device's policies."
    })
public final class PolicyCommand implements Command {
  private static final String CHOICES = "allowed, forbidden or auto-connect";
  private static final String ALL = ConnectionPolicy.ALL_PROFILES;

  @Mixin DeviceArgument device = new DeviceArgument();

  @Parameters(
      index = "1",
      arity = "0..1",
      paramLabel = "PROFILE",
      description = "A profile that 'bt status' shows. Default: all.")
  String first = ALL;

  @Parameters(
      index = "2",
      arity = "0..1",
      paramLabel = "POLICY",
      description = "allowed, forbidden, or auto-connect: allowed, and reconnected by itself.")
  @Nullable String second;

  @Mixin JsonOption json = new JsonOption();
  @Spec CommandSpec spec = CommandSpec.create();

  @Override
  public void run(Invocation invocation) throws InterruptedException {
    Optional<ConnectionPolicy> wanted = parse(second != null ? second : first);
    if (second != null && wanted.isEmpty()) {
      throw new ParameterException(
          spec.commandLine(), "'" + second + "' is no policy; give " + CHOICES);
    }
    String profile = second == null && wanted.isPresent() ? ALL : first.toLowerCase(Locale.ROOT);
    Adapter adapter = AdapterWait.settled(invocation);
    Address address = device.address(invocation);
    Set<String> known = policies(adapter, address).keySet();
    if (!known.contains(profile)) {
      if (wanted.isEmpty()) {
        throw new ParameterException(spec.commandLine(), neither(profile, known));
      }
      // Only a warning: its bundle may be about to arrive.
      String advice = Suggestions.advice(profile, known, "see 'bt status'");
      Reports.warnings(invocation).accept("no profile '" + profile + "' is installed; " + advice);
    }
    if (wanted.isPresent()) {
      invocation.await(adapter.setPolicy(address, profile, wanted.get()));
    }
    Map<String, ConnectionPolicy> shown = policies(adapter, address);
    shown.keySet().removeIf(name -> !profile.equals(ALL) && !name.equals(profile));
    if (json.wanted) {
      invocation.printJson(
          new Fields().with("address", address).with("policies", Reports.byName(shown)));
    } else {
      shown.forEach(
          (name, policy) -> invocation.print("%-17s %s".formatted(name, Reports.typed(policy))));
    }
  }

  /** The policy in force for each profile that is installed or has one, and for all others. */
  private static Map<String, ConnectionPolicy> policies(Adapter adapter, Address address) {
    Optional<Device> known = adapter.device(address);
    Set<String> names = new HashSet<>(Set.of(ALL));
    adapter.status().profiles().forEach(profile -> names.add(profile.name()));
    known.ifPresent(found -> names.addAll(found.policies().keySet()));
    Map<String, ConnectionPolicy> policies = new TreeMap<>();
    for (String name : names) {
      policies.put(
          name, known.map(found -> found.policy(name)).orElse(ConnectionPolicy.AUTO_CONNECT));
    }
    return policies;
  }

  private static Optional<ConnectionPolicy> parse(String word) {
    return Stream.of(ConnectionPolicy.values())
        .filter(policy -> Reports.typed(policy).equalsIgnoreCase(word.replace('_', '-')))
        .findFirst();
  }

  private static String neither(String word, Set<String> profiles) {
    List<String> words =
        Stream.concat(profiles.stream(), Stream.of(ConnectionPolicy.values()).map(Reports::typed))
            .toList();
    String guess = Suggestions.question(word, words).map(text -> " (" + text + ")").orElse("");
    return "'" + word + "' is neither a profile nor a policy" + guess;
  }
}

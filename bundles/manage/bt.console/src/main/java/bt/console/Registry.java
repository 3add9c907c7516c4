package bt.console;

import bt.api.BluetoothException;
import bt.api.Registration;
import bt.api.adapter.Right;
import bt.api.command.Command;
import bt.api.command.Invocation;
import bt.console.wire.Wire;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.BundleEvent;
import org.osgi.framework.ServiceObjects;
import org.osgi.framework.ServiceReference;
import org.osgi.framework.SynchronousBundleListener;

/** The commands that bundles publish. Of two with one name, the higher ranked counts. */
record Registry(BundleContext context) implements Commands {

  @Override
  public SortedSet<String> names() {
    return new TreeSet<>(references().keySet());
  }

  @Override
  public Optional<Instance> create(String name) {
    ServiceReference<Command> reference = references().get(name);
    if (reference == null) {
      return Optional.empty();
    }
    Bundle owner = reference.getBundle();
    ServiceObjects<Command> instances = context.getServiceObjects(reference);
    Command command = instances == null ? null : instances.getService();
    if (owner == null || instances == null || command == null) {
      throw new BluetoothException(
          BluetoothException.Reason.FAILED,
          "the bundle of '" + name + "' could not make the command; see the stack's log");
    }
    Need need =
        isSet(reference, Command.STANDALONE)
            ? Need.STANDALONE
            : isSet(reference, ConsoleCommand.STACK_OPTIONAL) ? Need.EITHER : Need.STACK;
    Right right = rightNamed(reference.getProperty(Command.RIGHT));
    List<Registration> held = new ArrayList<>();
    held.add(() -> instances.ungetService(command));
    return Optional.of(
        new Instance(
            command,
            need,
            right,
            session -> invocation(session, owner, held),
            () -> release(held)));
  }

  @Override
  public boolean isStack() {
    return context.getProperty(Wire.SOCKET) != null;
  }

  @Override
  public String home() {
    return String.valueOf(context.getProperty(Wire.HOME));
  }

  @Override
  public String version() {
    return context.getBundle().getVersion().toString();
  }

  private Map<String, ServiceReference<Command>> references() {
    Map<String, ServiceReference<Command>> byName = new HashMap<>();
    for (ServiceReference<Command> reference : ServiceUse.ranked(context, Command.class, null)) {
      if (reference.getProperty(Command.NAME) instanceof String name) {
        byName.putIfAbsent(name, reference);
      }
    }
    return byName;
  }

  /** A right that a later release adds, or a misspelt one, must not open the command to more. */
  static Right rightNamed(@Nullable Object property) {
    return property == null
        ? Right.ADMINISTER
        : Stream.of(Right.values())
            .filter(right -> right.name().equalsIgnoreCase(property.toString()))
            .findFirst()
            .orElse(Right.INSTALL);
  }

  private static boolean isSet(ServiceReference<?> reference, String property) {
    return Boolean.parseBoolean(String.valueOf(reference.getProperty(property)));
  }

  private Invocation invocation(Session session, Bundle owner, List<Registration> held) {
    // The command's own bundle can see service types that the console has never heard of.
    ServiceUse services = new ServiceUse(owner.getBundleContext());
    // The adapter is the console's, so that the user's rights count and not that bundle's.
    ServiceUse own = new ServiceUse(context);
    SynchronousBundleListener leaving =
        event -> {
          if (event.getType() == BundleEvent.STOPPING && event.getBundle().equals(owner)) {
            session.interrupt("interrupted, because " + owner.getSymbolicName() + " stopped");
          }
        };
    // The console ends its own commands, after the adapter: this listener might come before that.
    if (!owner.equals(context.getBundle())) {
      context.addBundleListener(leaving);
    }
    Registration unwatch = () -> context.removeBundleListener(leaving);
    held.addAll(0, List.of(services, own, unwatch));
    return new ConsoleInvocation(session, services, own, this);
  }

  private static void release(List<Registration> held) {
    try {
      held.forEach(Registration::close);
    } catch (IllegalStateException | IllegalArgumentException e) {
      // A bundle has stopped, and the framework has released all that it used.
    }
  }
}

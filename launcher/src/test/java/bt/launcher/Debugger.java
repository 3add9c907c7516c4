package bt.launcher;

import com.sun.jdi.Bootstrap;
import com.sun.jdi.VirtualMachine;
import com.sun.jdi.connect.Connector;
import com.sun.jdi.connect.IllegalConnectorArgumentsException;
import com.sun.jdi.connect.ListeningConnector;
import com.sun.jdi.event.BreakpointEvent;
import com.sun.jdi.event.Event;
import com.sun.jdi.event.EventSet;
import java.io.IOException;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;

/** Holds a JVM at a chosen step from outside, so that the product needs no hook for that. */
final class Debugger implements AutoCloseable {
  private final ListeningConnector connector =
      Bootstrap.virtualMachineManager().listeningConnectors().stream()
          .filter(each -> each.transport().name().equals("dt_socket"))
          .findFirst()
          .orElseThrow();
  private final Map<String, Connector.Argument> arguments = connector.defaultArguments();
  private final String address;

  Debugger() throws IOException, IllegalConnectorArgumentsException {
    arguments.get("localAddress").setValue("127.0.0.1");
    address = connector.startListening(arguments);
  }

  String javaOption() {
    return "-agentlib:jdwp=transport=dt_socket,suspend=n,address=127.0.0.1"
        + address.substring(address.lastIndexOf(':'));
  }

  /** The next JVM that starts with the option. */
  Future<VirtualMachine> accept() {
    FutureTask<VirtualMachine> next = new FutureTask<>(() -> connector.accept(arguments));
    new Thread(next).start();
    return next;
  }

  /** Sets a breakpoint at the start of a method of a loaded class, which holds every thread. */
  static void breakAt(VirtualMachine jvm, String type, String method, int parameters) {
    var found =
        jvm.classesByName(type).get(0).methodsByName(method).stream()
            .filter(each -> each.argumentTypeNames().size() == parameters)
            .findFirst()
            .orElseThrow();
    jvm.eventRequestManager().createBreakpointRequest(found.location()).enable();
  }

  /**
   * Lets the JVM run to the given hit on threads of a name. Gives nothing if the work ends first.
   */
  static Optional<String> runTo(VirtualMachine jvm, int hit, String threads, Future<?> work)
      throws InterruptedException {
    int hits = 0;
    while (!work.isDone()) {
      EventSet events = jvm.eventQueue().remove(10);
      if (events != null) {
        for (Event event : events) {
          if (event instanceof BreakpointEvent at
              && at.thread().name().startsWith(threads)
              && ++hits == hit) {
            return Optional.of(at.location().method().name());
          }
        }
        events.resume();
      }
    }
    return Optional.empty();
  }

  @Override
  public void close() throws IOException, IllegalConnectorArgumentsException {
    connector.stopListening(arguments);
  }
}

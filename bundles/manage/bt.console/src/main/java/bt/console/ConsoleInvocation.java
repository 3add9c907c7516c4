package bt.console;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.Registration;
import bt.api.adapter.Adapter;
import bt.api.adapter.Caller;
import bt.api.adapter.PairingAgent;
import bt.api.adapter.Right;
import bt.api.command.Invocation;
import bt.api.io.Text;
import bt.console.wire.Frame;
import bt.console.wire.Frame.Kind;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.osgi.framework.Constants;

/** An invocation over a session. */
record ConsoleInvocation(
    Session session, ServiceUse services, ServiceUse consoleServices, Commands commands)
    implements Invocation, ConsoleCommand.Dialog, ConsoleCommand.Display {
  private static final String FOR_ADAPTER =
      "(|" + ServiceUse.OF_ADAPTER + "(!(" + Adapter.ID + "=*)))";
  private static final int LONGEST_PROGRESS = 1024;

  @Override
  public void print(String line) {
    session.write(Kind.OUTPUT, Text.printable(line) + "\n");
  }

  @Override
  public void printJson(Object value) {
    session.write(Kind.OUTPUT, Json.line(value) + "\n");
  }

  @Override
  public void note(String line) {
    session.write(Kind.ERROR, Text.printable(line) + "\n");
  }

  @Override
  public void progress(String line) {
    if (isTerminal()) {
      session.send(new Frame(Kind.PROGRESS, Text.toUtf8(Text.printable(line), LONGEST_PROGRESS)));
    }
  }

  @Override
  public boolean isTerminal() {
    return session.request().errorIsTerminal();
  }

  @Override
  public boolean canDraw() {
    return isTerminal() && session.request().outputIsTerminal();
  }

  @Override
  public void draw(List<String> lines) {
    String text = String.join("\n", lines.stream().map(Text::printable).toList());
    session.send(new Frame(Kind.PROGRESS, Text.toUtf8(text, Frame.MAX_DATA)));
  }

  @Override
  public boolean canAsk() {
    return isTerminal() && session.request().inputIsTerminal();
  }

  @Override
  public void prompt(String question) {
    session.write(Kind.ERROR, Text.printable(question));
  }

  @Override
  public InputStream input() {
    return session.input();
  }

  @Override
  public OutputStream output() {
    return session.output();
  }

  @Override
  public Caller caller() {
    return session.caller();
  }

  @Override
  public Path resolve(Path path) {
    if (!caller().rights().contains(Right.INSTALL)) {
      throw new BluetoothException(
          Reason.REFUSED,
          ("%s lacks the right to install, so the stack will not open '%s'; use standard input or"
                  + " output instead, where the command can")
              .formatted(caller().name(), path));
    }
    return Path.of(session.request().folder()).resolve(path);
  }

  @Override
  public Adapter adapter() {
    if (!commands.isStack()) {
      throw Dispatcher.noStack(commands);
    }
    return consoleServices.adapter().actingFor(caller());
  }

  @Override
  public Address device(String addressOrName) {
    return Address.tryParse(addressOrName)
        .orElseGet(() -> DeviceNames.find(addressOrName, adapter().devices()));
  }

  @Override
  public <T> List<T> services(Class<T> type) {
    return services.all(type, FOR_ADAPTER);
  }

  @Override
  public <T> Registration publish(Class<T> type, T service) {
    Map<String, Object> properties = new HashMap<>();
    if (commands.isStack()) {
      properties.put(Adapter.ID, Adapter.DEFAULT_ID);
    }
    if (type == PairingAgent.class) {
      // An agent is asked about everybody's pairings.
      caller().require(Right.ADMINISTER);
      // The user who typed a command last is the one who waits for the question.
      properties.put(Constants.SERVICE_RANKING, services.rankingAbove(type));
    }
    return services.publish(type, service, properties);
  }
}

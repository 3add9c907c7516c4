package bt.console.command;

import bt.api.Address;
import bt.api.Registration;
import bt.api.Settings;
import bt.api.adapter.Adapter;
import bt.api.adapter.AdapterManager;
import bt.api.adapter.AdapterState;
import bt.api.adapter.AdapterStatus;
import bt.api.adapter.Caller;
import bt.api.adapter.Right;
import bt.api.command.Command;
import bt.api.command.Invocation;
import bt.console.ConsoleCommand;
import bt.console.Stub;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.function.Consumer;
import picocli.CommandLine;

/** A user, at a terminal or not, who keeps what commands say and publish. */
public final class FakeUser implements Invocation, ConsoleCommand.Dialog {
  public final List<Object> out = new CopyOnWriteArrayList<>();
  public final List<String> err = new CopyOnWriteArrayList<>();
  public final List<Object> published = new CopyOnWriteArrayList<>();
  public final Map<String, Object> adapter = new ConcurrentHashMap<>();
  public final Map<String, Object> manager = new ConcurrentHashMap<>();
  public Set<Right> rights = Set.of(Right.values());
  public boolean atTerminal;
  public Consumer<Object> onPublish = service -> {};
  private final BlockingQueue<Integer> keys = new LinkedBlockingQueue<>();

  public FakeUser() {
    Settings none = key -> Optional.empty();
    adapter.put("settings", none);
    adapter.put("manager", Stub.of(AdapterManager.class, manager));
    adapter.put("device", Optional.empty());
    adapter.put(
        "status",
        Stub.of(AdapterStatus.class, Map.of("state", AdapterState.ON, "name", "Bluedock")));
  }

  public void types(String line) {
    (line + "\n").chars().forEach(keys::add);
  }

  public void runs(Command command, String... arguments) throws IOException, InterruptedException {
    List<CommandLine> chain = new CommandLine(command).parseArgs(arguments).asCommandLineList();
    chain.get(chain.size() - 1).<Command>getCommand().run(this);
  }

  @Override
  public boolean canAsk() {
    return atTerminal;
  }

  @Override
  public void prompt(String question) {
    err.add(question);
  }

  @Override
  public void print(String line) {
    out.add(line);
  }

  @Override
  public void printJson(Object value) {
    out.add(value);
  }

  @Override
  public void note(String line) {
    err.add(line);
  }

  @Override
  public void progress(String line) {}

  @Override
  public boolean isTerminal() {
    return atTerminal;
  }

  @Override
  public OutputStream output() {
    throw new AssertionError("these commands write lines");
  }

  @Override
  public InputStream input() {
    return new InputStream() {
      @Override
      public int read() throws IOException {
        try {
          return keys.take();
        } catch (InterruptedException e) {
          throw new InterruptedIOException();
        }
      }

      @Override
      public int read(byte[] into, int offset, int length) throws IOException {
        into[offset] = (byte) read();
        return 1;
      }
    };
  }

  @Override
  public Caller caller() {
    return new Caller("user ann", rights);
  }

  @Override
  public Path resolve(Path path) {
    return path;
  }

  @Override
  public Adapter adapter() {
    return Stub.of(Adapter.class, adapter);
  }

  @Override
  public Address device(String address) {
    return Address.parse(address);
  }

  @Override
  public <T> List<T> services(Class<T> type) {
    return published.stream().filter(type::isInstance).map(type::cast).toList();
  }

  @Override
  public <T> Registration publish(Class<T> type, T service) {
    published.add(service);
    onPublish.accept(service);
    return () -> published.remove(service);
  }
}

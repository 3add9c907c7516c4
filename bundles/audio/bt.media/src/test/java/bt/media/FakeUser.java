package bt.media;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.Registration;
import bt.api.Settings;
import bt.api.adapter.Adapter;
import bt.api.adapter.AdapterState;
import bt.api.adapter.AdapterStatus;
import bt.api.adapter.Caller;
import bt.api.adapter.Device;
import bt.api.adapter.ProfileStatus;
import bt.api.adapter.Right;
import bt.api.command.Command;
import bt.api.command.Invocation;
import bt.testkit.Await;
import java.io.ByteArrayOutputStream;
import java.io.InputStream;
import java.io.OutputStream;
import java.lang.reflect.Proxy;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import picocli.CommandLine;

/** A user at the command line, and an adapter with one device. */
public final class FakeUser implements Invocation {
  public static final Address CAR = Address.parse("00:11:22:33:44:55");

  public final List<Object> out = new CopyOnWriteArrayList<>();
  public final List<String> notes = new CopyOnWriteArrayList<>();
  public final List<String> progress = new CopyOnWriteArrayList<>();
  public final List<Object> services = new CopyOnWriteArrayList<>();
  public final AtomicLong nanos = new AtomicLong();
  public volatile Set<String> profiles = Set.of();
  public final ByteArrayOutputStream bytesOut = new ByteArrayOutputStream();
  public volatile InputStream input = InputStream.nullInputStream();
  public volatile boolean mayOpenFiles = true;
  public volatile Set<Right> rights = Set.of(Right.values());
  public volatile Optional<String> alias = Optional.empty();
  public volatile boolean terminal;
  public volatile boolean connected = true;
  public volatile ProfileStatus.State sink = ProfileStatus.State.RUNNING;

  private final Path folder;
  private Thread thread;

  public FakeUser(Path folder) {
    this.folder = folder;
  }

  /** An interface's methods, answered by name. */
  public static <T> T stub(Class<T> type, Map<String, Object> answers) {
    return type.cast(
        Proxy.newProxyInstance(
            type.getClassLoader(),
            new Class<?>[] {type},
            (proxy, method, arguments) -> {
              Object answer = answers.get(method.getName());
              return answer instanceof BooleanSupplier live ? live.getAsBoolean() : answer;
            }));
  }

  public CompletableFuture<Void> start(Command command, String... arguments) {
    CompletableFuture<Void> done = new CompletableFuture<>();
    new CommandLine(command).parseArgs(arguments);
    thread =
        new Thread(
            () -> {
              try {
                command.run(this);
                done.complete(null);
              } catch (Exception e) {
                done.completeExceptionally(e);
              }
            });
    thread.setDaemon(true);
    thread.start();
    return done;
  }

  public void interrupt() {
    thread.interrupt();
  }

  public <T> T awaitService(Class<T> type) {
    Await.until("a service is published", () -> !services(type).isEmpty());
    return services(type).get(0);
  }

  /** Lets time fly until the command has ended. */
  public void outwait(CompletableFuture<Void> command) {
    Await.until(
        "the command gives up",
        () -> {
          nanos.addAndGet(Duration.ofSeconds(1).toNanos());
          return command.isDone();
        });
    Await.result(command);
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
    notes.add(line);
  }

  @Override
  public void progress(String line) {
    progress.add(line);
  }

  @Override
  public boolean isTerminal() {
    return terminal;
  }

  @Override
  public OutputStream output() {
    return bytesOut;
  }

  @Override
  public InputStream input() {
    return input;
  }

  @Override
  public Caller caller() {
    return new Caller("user ann", rights);
  }

  @Override
  public Path resolve(Path path) {
    if (!mayOpenFiles) {
      throw new BluetoothException(BluetoothException.Reason.INVALID, "no right to open files");
    }
    return folder.resolve(path);
  }

  @Override
  public Adapter adapter() {
    Device car =
        stub(
            Device.class,
            Map.of(
                "name",
                Optional.of("Car"),
                "alias",
                alias,
                "isConnected",
                (BooleanSupplier) () -> connected,
                "connectedProfiles",
                profiles));
    ProfileStatus profile = stub(ProfileStatus.class, Map.of("name", "a2dp-sink", "state", sink));
    AdapterStatus status =
        stub(AdapterStatus.class, Map.of("state", AdapterState.ON, "profiles", List.of(profile)));
    Settings settings = key -> Optional.empty();
    return stub(
        Adapter.class, Map.of("device", Optional.of(car), "status", status, "settings", settings));
  }

  @Override
  public Address device(String addressOrName) {
    return Address.parse(addressOrName);
  }

  @Override
  public <T> List<T> services(Class<T> type) {
    return services.stream().filter(type::isInstance).map(type::cast).toList();
  }

  @Override
  public <T> Registration publish(Class<T> type, T service) {
    services.add(service);
    return () -> services.remove(service);
  }
}

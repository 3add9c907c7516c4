package bt.demo;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.Registration;
import bt.api.Threads;
import bt.api.adapter.Adapter;
import bt.api.adapter.Caller;
import bt.api.adapter.Right;
import bt.api.command.Command;
import bt.api.command.Invocation;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import picocli.CommandLine;

/** Runs a real command of {@code bt} for the demo's adapter, without its output. */
final class BackgroundCommand implements Invocation, AutoCloseable {
  private final VirtualAdapter phone;
  private final List<Registration> published = new ArrayList<>();
  private final CompletableFuture<Void> done = new CompletableFuture<>();
  private final Thread thread;

  BackgroundCommand(VirtualAdapter phone, Command command, String... arguments) {
    this.phone = phone;
    new CommandLine(command).parseArgs(arguments);
    thread = Threads.named("bt-demo-command").newThread(() -> run(command));
  }

  /** Completes when the command ends. */
  CompletableFuture<Void> start() {
    thread.start();
    return done;
  }

  @Override
  public void close() {
    thread.interrupt();
  }

  private void run(Command command) {
    try {
      command.run(this);
      done.complete(null);
    } catch (IOException | InterruptedException | RuntimeException e) {
      done.completeExceptionally(e);
    } finally {
      published.forEach(Registration::close);
    }
  }

  @Override
  public Adapter adapter() {
    return phone
        .adapter()
        .orElseThrow(() -> new BluetoothException(Reason.NOT_READY, "the demo's adapter has gone"));
  }

  @Override
  public <T> List<T> services(Class<T> type) {
    return phone.services(type);
  }

  @Override
  public <T> Registration publish(Class<T> type, T service) {
    Registration registration = phone.publish(type, service);
    published.add(registration);
    return registration;
  }

  @Override
  public Address device(String address) {
    return Address.parse(address);
  }

  @Override
  public Caller caller() {
    return new Caller("the demo", Set.of(Right.values()));
  }

  @Override
  public Path resolve(Path path) {
    return path;
  }

  @Override
  public OutputStream output() {
    return OutputStream.nullOutputStream();
  }

  @Override
  public InputStream input() {
    return InputStream.nullInputStream();
  }

  @Override
  public boolean isTerminal() {
    return false;
  }

  @Override
  public void print(String line) {}

  @Override
  public void printJson(Object value) {}

  @Override
  public void note(String line) {}

  @Override
  public void progress(String line) {}
}

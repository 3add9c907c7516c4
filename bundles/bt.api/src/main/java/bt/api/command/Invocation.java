package bt.api.command;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.Registration;
import bt.api.adapter.Adapter;
import bt.api.adapter.Caller;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import org.osgi.annotation.versioning.ProviderType;

/** One use of a {@link Command}: its user's streams and folder, and the adapter that it is for. */
@ProviderType
public interface Invocation {
  /** Writes a line of results to standard output, with control characters spelled out. */
  void print(String line);

  /** Writes maps, lists, strings, numbers, booleans and nulls as one line of JSON. */
  void printJson(Object value);

  /** Writes a line for the user to standard error, with control characters spelled out. */
  void note(String line);

  /** Rewrites the progress line on standard error, if that is a terminal. Empty text clears it. */
  void progress(String line);

  /** Whether standard error is a terminal. */
  boolean isTerminal();

  /** The user's standard input. */
  InputStream input();

  /**
   * The user's standard output, for results that are bytes. It needs no flush. A terminal gets them
   * as UTF-8 text, with control characters other than tabs and line ends spelled out.
   */
  OutputStream output();

  /** The user. A command checks here for what needs more than its {@link Command#RIGHT}. */
  Caller caller();

  /**
   * A path as the user meant it, from their working folder. Open no path of theirs without it: the
   * stack opens files as its owner, so this throws {@link BluetoothException} unless the caller has
   * {@link bt.api.adapter.Right#INSTALL}.
   */
  Path resolve(Path path);

  /**
   * The adapter, acting for the caller. Throws {@link BluetoothException} if no stack is running.
   */
  Adapter adapter();

  /** Reads an address or a known device's name. Throws {@link BluetoothException} for any other. */
  Address device(String addressOrName);

  /** The services of a type that serve the adapter now, the highest ranked first. */
  <T> List<T> services(Class<T> type);

  /** Publishes a service for the adapter until it is closed or the command ends. */
  <T> Registration publish(Class<T> type, T service);

  /** Waits for a result, and throws its {@link BluetoothException}. An interrupt cancels it. */
  default <T> T await(CompletableFuture<T> result) throws InterruptedException {
    try {
      return result.get();
    } catch (ExecutionException e) {
      throw BluetoothException.from(e);
    } catch (InterruptedException e) {
      result.cancel(false);
      throw e;
    }
  }
}

package bt.core.adapter.context;

import bt.api.file.FileErrors;
import bt.core.runtime.Futures;
import bt.hci.host.KeyEraser;
import bt.hci.host.SnoopFile;
import bt.hci.transport.HciPacket;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The packet capture that the {@code snoop} setting asks for. It spans power cycles. */
public final class Capture {
  private static final Logger LOG = System.getLogger(Capture.class.getName());

  private Optional<Path> path = Optional.empty();
  private @Nullable SnoopFile file;

  /** Null if keys are wanted. */
  private @Nullable KeyEraser eraser;

  public void follow(AdapterConfig config) {
    eraser =
        config.core.snoop_keys()
            ? null
            : eraser != null && config.snoop.equals(path) ? eraser : new KeyEraser();
    writeTo(config.snoop);
    if (file != null) {
      file.rotateAt((long) Math.max(1, config.core.snoop_size()) << 20);
    }
  }

  /** Completes, on any thread, when the file has been closed. */
  public CompletableFuture<Void> close() {
    return writeTo(Optional.empty());
  }

  /** Completes, on any thread, when the capture before this one has been closed. */
  private CompletableFuture<Void> writeTo(Optional<Path> wanted) {
    if (wanted.equals(path)) {
      return Futures.done();
    }
    SnoopFile previous = file;
    path = wanted;
    file = wanted.map(Capture::start).orElse(null);
    if (previous == null) {
      return Futures.done();
    }
    previous.close();
    return Futures.settled(previous.finished());
  }

  public void add(HciPacket packet, boolean received) {
    if (file != null) {
      file.add(eraser == null ? packet : eraser.erase(packet, received), received);
    }
  }

  private static SnoopFile start(Path path) {
    SnoopFile started = SnoopFile.start(path);
    Futures.onFailure(
        started.finished(),
        failure -> report(path, Objects.requireNonNullElse(failure.getCause(), failure)));
    return started;
  }

  private static void report(Path path, Throwable failure) {
    String cause =
        failure instanceof NoSuchFileException
            ? "its folder does not exist"
            : FileErrors.cause(failure);
    LOG.log(
        Level.ERROR,
        "cannot write the capture %s: %s; set snoop to another file".formatted(path, cause));
  }
}

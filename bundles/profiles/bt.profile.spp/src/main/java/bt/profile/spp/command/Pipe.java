package bt.profile.spp.command;

import bt.api.Registration;
import bt.api.serial.SerialConnection;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.io.OutputStream;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Joins a connection to the user's streams. RFCOMM cannot say that one direction has ended, so the
 * end of the input leaves the connection open for the answer.
 */
final class Pipe {
  private static final int CHUNK = 8192;

  private final SerialConnection connection;
  private final Optional<Duration> linger;

  /** Gets a permit whenever the connection, or the sender, has news. */
  private final Semaphore news = new Semaphore(0);

  private volatile boolean allSent;
  private volatile @Nullable IOException sendFailure;

  /** Once all is sent, a silence as long as the linger closes the connection. */
  Pipe(SerialConnection connection, Optional<Duration> linger) {
    this.connection = connection;
    this.linger = linger;
  }

  /** Returns when either side has closed, and throws if some input could not be sent. */
  void run(InputStream input, OutputStream output) throws IOException, InterruptedException {
    Thread sender = new Thread(() -> send(input), "bt-spp-input");
    Registration watch = connection.watch(news::release);
    try (connection;
        watch) {
      sender.start();
      try {
        receive(output);
      } finally {
        sender.interrupt();
      }
      sender.join();
    }
    IOException failure = sendFailure;
    if (failure != null) {
      throw new IOException("not all input was sent: " + failure.getMessage(), failure);
    }
  }

  private void receive(OutputStream output) throws IOException, InterruptedException {
    byte[] chunk = new byte[CHUNK];
    while (awaitBytesOrEnd()) {
      int count = connection.input().read(chunk);
      if (count < 0) {
        return;
      }
      output.write(chunk, 0, count);
    }
  }

  /** False if it is time for us to close. */
  private boolean awaitBytesOrEnd() throws IOException, InterruptedException {
    while (true) {
      news.drainPermits();
      if (Thread.interrupted()) {
        throw new InterruptedException();
      }
      if (connection.input().available() > 0 || !connection.isOpen()) {
        return true;
      }
      if (sendFailure != null) {
        return false;
      }
      if (!allSent || linger.isEmpty()) {
        news.acquire();
      } else if (!news.tryAcquire(linger.get().toMillis(), TimeUnit.MILLISECONDS)) {
        return false;
      }
    }
  }

  private void send(InputStream input) {
    byte[] chunk = new byte[CHUNK];
    try {
      for (int count = input.read(chunk); count >= 0; count = input.read(chunk)) {
        connection.output().write(chunk, 0, count);
        connection.output().flush();
      }
      allSent = true;
    } catch (InterruptedIOException stopped) {
      // The connection ended first, and the receiver tells how.
    } catch (IOException e) {
      sendFailure = e;
    } finally {
      news.release();
    }
  }
}

package bt.core.adapter.controller;

import bt.api.Alarm;
import bt.api.Bearer;
import bt.api.Registration;
import bt.api.adapter.ScanMode;
import bt.core.adapter.context.AdapterConfig;
import bt.core.device.LocalProperties;
import bt.core.link.Controller;
import bt.core.runtime.Futures;
import bt.hci.packet.HciException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the controller's name, class, UUIDs and scan mode in step with the settings, the running
 * profiles and the pairing window. Changes that come while it writes are merged.
 */
public final class Discoverability {
  private static final Logger LOG = System.getLogger(Discoverability.class.getName());

  private final Controller controller;
  private final Supplier<AdapterConfig> config;
  private final Supplier<List<UUID>> uuids;
  private final Runnable changed;
  private final List<Integer> classBits = new ArrayList<>();
  private final Alarm discoverableTimer;
  private ScanMode configuredMode = ScanMode.NONE;
  private boolean discoverableTimeOver;
  private boolean visible;
  private @Nullable LocalProperties written;
  private CompletableFuture<Void> writing = Futures.done();
  private boolean writeWaits;

  /** A write failed part of the way, so the controller may differ from {@link #written}. */
  private boolean unsure;

  Discoverability(
      Controller controller,
      Supplier<AdapterConfig> config,
      Supplier<List<UUID>> uuids,
      Runnable changed) {
    this.controller = controller;
    this.config = config;
    this.uuids = uuids;
    this.changed = changed;
    this.discoverableTimer = new Alarm(controller.stack(), this::endDiscoverableTime);
  }

  /** What the controller has been given, once it has. */
  public Optional<LocalProperties> written() {
    return Optional.ofNullable(written);
  }

  Registration addClassBits(int bits) {
    classBits.add(bits);
    update();
    return () -> {
      classBits.remove(Integer.valueOf(bits));
      update();
    };
  }

  /** Writes the properties, and keeps them up to date from now on. */
  public CompletableFuture<Void> show() {
    visible = controller.info().has(Bearer.CLASSIC);
    return update();
  }

  /** Stops answering pages and inquiries. */
  public CompletableFuture<Void> hide() {
    visible = false;
    configuredMode = ScanMode.NONE;
    discoverableTimer.cancel();
    return written == null && !unsure && writing.isDone() ? Futures.done() : write();
  }

  /** Completes when the controller has the properties as they are now. */
  public CompletableFuture<Void> update() {
    if (!visible) {
      return Futures.done();
    }
    followConfiguredMode();
    return write();
  }

  private void followConfiguredMode() {
    if (config.get().scanMode == configuredMode) {
      return;
    }
    configuredMode = config.get().scanMode;
    discoverableTimeOver = false;
    discoverableTimer.cancel();
    int seconds = config.get().core.discoverable_timeout();
    if (configuredMode == ScanMode.DISCOVERABLE && seconds > 0) {
      discoverableTimer.set(Duration.ofSeconds(seconds));
    }
  }

  private void endDiscoverableTime() {
    discoverableTimeOver = true;
    update();
  }

  private CompletableFuture<Void> write() {
    if (!writeWaits) {
      writeWaits = true;
      writing = Futures.settled(writing).thenComposeAsync(unused -> writeNow(), controller.stack());
      Futures.onFailure(
          writing,
          cause ->
              LOG.log(
                  cause instanceof HciException ? Level.WARNING : Level.DEBUG, cause.getMessage()));
    }
    return writing.copy();
  }

  private CompletableFuture<Void> writeNow() {
    writeWaits = false;
    int deviceClass =
        classBits.stream().reduce(config.get().deviceClass, (all, bits) -> all | bits);
    LocalProperties next =
        new LocalProperties(config.get().core.name(), deviceClass, uuids.get(), scanMode());
    LocalProperties known = unsure ? null : written;
    unsure = true;
    return Futures.all(next.commandsFrom(known, controller.info()).stream().map(controller::send))
        .thenRun(
            () -> {
              written = next;
              unsure = false;
              changed.run();
            });
  }

  private ScanMode scanMode() {
    if (visible && controller.policy().isWindowOpen()) {
      return ScanMode.DISCOVERABLE;
    }
    return visible && discoverableTimeOver ? ScanMode.CONNECTABLE : configuredMode;
  }
}

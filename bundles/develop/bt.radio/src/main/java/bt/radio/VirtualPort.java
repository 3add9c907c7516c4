package bt.radio;

import bt.api.Address;
import bt.hci.transport.HciPacket;
import bt.hci.transport.HciPort;
import bt.radio.air.Air;
import bt.radio.air.Controller;
import bt.radio.air.chip.Model;
import java.io.IOException;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Carries packets between a host's threads and the air's, so that neither waits for the other. */
final class VirtualPort implements HciPort {
  /** Far more than flow control lets either side send. */
  private static final int QUEUE_LIMIT = 4096;

  private static final Logger LOG = System.getLogger(VirtualPort.class.getName());

  private final Address address;
  private final Receiver receiver;
  private final Executor airThread;
  private final Executor deliveries;
  private final Runnable freeAddress;
  private final AtomicBoolean open = new AtomicBoolean(true);
  private final AtomicInteger fromHost = new AtomicInteger();
  private final List<HciPacket> toHost = new ArrayList<>();
  private boolean delivering;
  private @Nullable IOException loss;

  /** Touched only by the air's thread. */
  private @Nullable Controller controller;

  VirtualPort(
      Address address,
      Receiver receiver,
      Executor airThread,
      Executor deliveries,
      Runnable freeAddress) {
    this.address = address;
    this.receiver = receiver;
    this.airThread = airThread;
    this.deliveries = deliveries;
    this.freeAddress = freeAddress;
  }

  Address address() {
    return address;
  }

  void plugInto(Air air, Model model) {
    airThread.execute(() -> controller = air.plugIn(address, model, this::enqueue));
  }

  @Override
  public void send(HciPacket packet) {
    if (!open.get()) {
      return;
    }
    if (fromHost.incrementAndGet() > QUEUE_LIMIT) {
      fail("its host ignores flow control");
      return;
    }
    onAir(
        plugged -> {
          fromHost.decrementAndGet();
          plugged.receive(packet);
        });
  }

  @Override
  public void close() {
    unplug();
    synchronized (this) {
      loss = null;
    }
  }

  void fail(String cause) {
    if (unplug()) {
      synchronized (this) {
        loss = new IOException("lost virtual controller " + address + ": " + cause);
        wake();
      }
    }
  }

  private boolean unplug() {
    if (!open.getAndSet(false)) {
      return false;
    }
    onAir(
        plugged -> {
          plugged.unplug();
          controller = null;
        });
    freeAddress.run();
    return true;
  }

  private void onAir(Consumer<Controller> task) {
    airThread.execute(
        () -> {
          if (controller != null) {
            task.accept(controller);
          }
        });
  }

  private void enqueue(HciPacket packet) {
    synchronized (this) {
      if (toHost.size() < QUEUE_LIMIT) {
        toHost.add(packet);
        wake();
        return;
      }
    }
    fail("its host has stopped reading");
  }

  private synchronized void wake() {
    if (!delivering && (open.get() || loss != null)) {
      delivering = true;
      deliveries.execute(this::deliver);
    }
  }

  private void deliver() {
    while (true) {
      List<HciPacket> batch;
      IOException cause;
      synchronized (this) {
        batch = List.copyOf(toHost);
        toHost.clear();
        cause = loss;
        loss = null;
        delivering = !batch.isEmpty() || cause != null;
        if (!delivering) {
          return;
        }
      }
      if (cause != null) {
        receiver.lost(cause);
      } else {
        // Before the host can react, so that the controller sees the two in this order.
        onAir(plugged -> plugged.taken(batch.size()));
        batch.forEach(this::handOver);
      }
    }
  }

  private void handOver(HciPacket packet) {
    try {
      if (open.get()) {
        receiver.received(packet);
      }
    } catch (RuntimeException e) {
      LOG.log(Level.WARNING, "the host of virtual controller " + address + " threw " + e);
    }
  }
}

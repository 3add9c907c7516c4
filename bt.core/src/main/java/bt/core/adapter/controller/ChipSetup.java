package bt.core.adapter.controller;

import static java.util.concurrent.CompletableFuture.completedFuture;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.BluetoothException.Reason;
import bt.api.Registration;
import bt.api.Settings;
import bt.api.adapter.RadioTime;
import bt.core.adapter.context.AdapterContext;
import bt.core.device.ControllerInfo;
import bt.core.le.OwnIdentity;
import bt.core.runtime.Futures;
import bt.core.runtime.Requests;
import bt.core.runtime.StackThread;
import bt.core.store.Document;
import bt.core.store.Store;
import bt.hci.chip.Chip;
import bt.hci.chip.ChipDriver;
import bt.hci.host.Hci;
import bt.hci.packet.Baseband;
import bt.hci.packet.HciCommand;
import bt.hci.packet.Informational;
import bt.hci.transport.Uart;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Lets a vendor's driver set the controller up, if one recognises it. */
public final class ChipSetup {
  private static final Duration QUESTION_LIMIT = Duration.ofSeconds(15);

  private record Recognised(ChipDriver driver, Chip.Identity identity) {}

  private interface DriverCall<T> {
    T run(Chip chip) throws IOException, InterruptedException;
  }

  private final AdapterContext context;
  private final Hci hci;
  private final CompletableFuture<Void> gone;
  private @Nullable Recognised recognised;
  private volatile Optional<Address> staticAddress = Optional.empty();

  public ChipSetup(AdapterContext context, Hci hci, CompletableFuture<Void> gone) {
    this.gone = gone;
    this.context = context;
    this.hci = hci;
  }

  /** The callback starts the transition's time limit afresh, with this much more. */
  public CompletableFuture<Void> run(Consumer<Duration> extendLimit) {
    List<ChipDriver> drivers = context.chipDrivers.all();
    if (drivers.isEmpty()) {
      return Futures.done();
    }
    return hci.send(Baseband.RESET)
        .thenCompose(unused -> hci.send(Informational.READ_LOCAL_VERSION_INFORMATION))
        .thenCompose(version -> context.thread.offload(() -> choose(drivers, version)))
        .thenCompose(found -> found.isEmpty() ? Futures.done() : setUp(found.get(), extendLimit));
  }

  /** The controller's public address or, if it has none, the static one that its driver found. */
  public Address addressOf(ControllerInfo controller) {
    return controller.address().bits() == 0
        ? staticAddress.orElse(controller.address())
        : controller.address();
  }

  public Optional<String> driverName() {
    return Optional.ofNullable(recognised).map(chosen -> chosen.driver().getClass().getName());
  }

  /** What the radio has done since the last call, if its driver is still there and can tell. */
  public CompletableFuture<Optional<RadioTime>> radioTime() {
    return recognised == null || !context.chipDrivers.all().contains(recognised.driver())
        ? completedFuture(Optional.empty())
        : callDriver(recognised, QUESTION_LIMIT, "the chip driver", recognised.driver()::radioTime);
  }

  private static Optional<Recognised> choose(List<ChipDriver> drivers, Chip.Identity identity) {
    return drivers.stream()
        .filter(driver -> driver.recognises(identity))
        .findFirst()
        .map(driver -> new Recognised(driver, identity));
  }

  private CompletableFuture<Void> setUp(Recognised chosen, Consumer<Duration> extendLimit) {
    Duration limit = context.config().firmwareLimit();
    extendLimit.accept(limit);
    DriverCall<Recognised> setUp =
        chip -> {
          chosen.driver().setUp(chip);
          return chosen;
        };
    return callDriver(chosen, limit, "the chip driver (timeout.firmware)", setUp)
        .thenAccept(
            ready -> {
              recognised = ready;
              extendLimit.accept(Duration.ZERO);
            });
  }

  private <T> CompletableFuture<T> callDriver(
      Recognised chosen, Duration limit, String awaited, DriverCall<T> call) {
    StackThread stack = context.thread;
    Requests requests = new Requests(stack, stack.workers());
    Chip chip = new ChipHandle(this, chosen.identity(), hci.uart(), requests);
    CompletableFuture<Void> over = new CompletableFuture<>();
    // Unlike a callback on it, this leaves nothing behind on a future that outlives many turns.
    CompletableFuture<?> unwanted = CompletableFuture.anyOf(gone, over);
    return Futures.tidied(
        stack.deadline(stack.offload(() -> call.run(chip), unwanted), limit, awaited),
        () -> {
          requests.close(new BluetoothException(Reason.NOT_READY, "the driver's turn is over"));
          over.complete(null);
        });
  }

  /** What a driver holds, on its own thread. */
  private record ChipHandle(
      ChipSetup setup, Chip.Identity identity, Optional<Uart> uart, Requests requests)
      implements Chip {
    @Override
    public Settings settings() {
      return key -> setup.context.config().get(key);
    }

    @Override
    public byte[] send(int opcode, byte[] parameters) throws InterruptedException {
      HciCommand<byte[]> command = HciCommand.raw(opcode, parameters);
      // Only the typed Reset is repeated for a chip that is still starting.
      return opcode == Baseband.RESET.opcode()
          ? await(() -> setup.hci.send(Baseband.RESET).thenApply(status -> new byte[0]))
          : await(() -> setup.hci.send(command));
    }

    @Override
    public void pause(Duration time) throws InterruptedException {
      CompletableFuture<Boolean> passed = new CompletableFuture<>();
      Registration timer = setup.context.thread.schedule(time, () -> passed.complete(true));
      try (timer) {
        await(() -> passed);
      }
    }

    @Override
    public Address spareAddress() throws IOException, InterruptedException {
      Document stored =
          new Store(setup.context.config().store(), new Address(0), setup.context.disk)
              .loadAdapter();
      CompletableFuture<Address> written = OwnIdentity.spareAddress(stored);
      return await(() -> written);
    }

    @Override
    public void useStaticAddress(Address address) {
      setup.staticAddress = Optional.of(address).filter(OwnIdentity::isStatic);
    }

    private <T> T await(Supplier<CompletableFuture<T>> request) throws InterruptedException {
      try {
        return requests.submit(request).get();
      } catch (ExecutionException e) {
        throw BluetoothException.from(e);
      }
    }
  }
}

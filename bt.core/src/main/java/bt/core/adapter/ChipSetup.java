package bt.core.adapter;

import static java.util.concurrent.CompletableFuture.completedFuture;

import bt.api.Address;
import bt.api.BluetoothException;
import bt.api.Registration;
import bt.api.Settings;
import bt.api.adapter.RadioTime;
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

/** Lets a vendor's driver set the controller up, if one recognises it. */
final class ChipSetup {
  private static final Duration QUESTION_LIMIT = Duration.ofSeconds(15);

  private record Identity(
      int hciVersion, int hciSubversion, int lmpVersion, int company, int lmpSubversion)
      implements Chip.Identity {}

  private record Recognised(ChipDriver driver, Identity identity) {}

  private interface Errand<T> {
    T run(Chip chip) throws IOException, InterruptedException;
  }

  private final Surroundings around;
  private final Hci hci;
  private final CompletableFuture<Void> gone;
  private Optional<Recognised> recognised = Optional.empty();
  private volatile Optional<Address> staticAddress = Optional.empty();

  ChipSetup(Surroundings around, Hci hci, CompletableFuture<Void> gone) {
    this.gone = gone;
    this.around = around;
    this.hci = hci;
  }

  /** The callback starts the transition's time limit afresh, with this much more. */
  CompletableFuture<Void> run(Consumer<Duration> extendLimit) {
    List<ChipDriver> drivers = around.chipDrivers().all();
    if (drivers.isEmpty()) {
      return Futures.done();
    }
    return hci.send(Baseband.RESET)
        .thenCompose(unused -> hci.send(Informational.READ_LOCAL_VERSION_INFORMATION))
        .thenCompose(version -> around.thread().offload(() -> choose(drivers, version)))
        .thenCompose(
            found -> found.map(chosen -> setUp(chosen, extendLimit)).orElse(Futures.done()));
  }

  /** The controller's public address or, if it has none, the static one that its driver found. */
  Address addressOf(ControllerInfo controller) {
    return controller.address().bits() == 0
        ? staticAddress.orElse(controller.address())
        : controller.address();
  }

  Optional<String> driverName() {
    return recognised.map(chosen -> chosen.driver().getClass().getName());
  }

  /** What the radio has done since the last call, if its driver is still there and can tell. */
  CompletableFuture<Optional<RadioTime>> radioTime() {
    return recognised
        .filter(chosen -> around.chipDrivers().all().contains(chosen.driver()))
        .map(chosen -> lend(chosen, QUESTION_LIMIT, "the chip driver", chosen.driver()::radioTime))
        .orElse(completedFuture(Optional.empty()));
  }

  private static Optional<Recognised> choose(List<ChipDriver> drivers, Informational.Version read) {
    Identity identity =
        new Identity(
            read.hci(), read.hciSubversion(), read.lmp(), read.company(), read.lmpSubversion());
    return drivers.stream()
        .filter(driver -> driver.recognises(identity))
        .findFirst()
        .map(driver -> new Recognised(driver, identity));
  }

  private CompletableFuture<Void> setUp(Recognised chosen, Consumer<Duration> extendLimit) {
    Duration limit = around.config().get().firmwareLimit();
    extendLimit.accept(limit);
    Errand<Recognised> setUp =
        chip -> {
          chosen.driver().setUp(chip);
          return chosen;
        };
    return lend(chosen, limit, "the chip driver (timeout.firmware)", setUp)
        .thenAccept(
            ready -> {
              recognised = Optional.of(ready);
              extendLimit.accept(Duration.ZERO);
            });
  }

  private <T> CompletableFuture<T> lend(
      Recognised chosen, Duration limit, String awaited, Errand<T> errand) {
    StackThread stack = around.thread();
    Requests requests = new Requests(stack, stack.workers());
    Chip chip = new Lent(chosen.identity(), hci.uart(), requests);
    CompletableFuture<Void> over = new CompletableFuture<>();
    // Unlike a callback on it, this leaves nothing behind on a future that outlives many turns.
    CompletableFuture<?> unwanted = CompletableFuture.anyOf(gone, over);
    return Futures.tidied(
        stack.deadline(stack.offload(() -> errand.run(chip), unwanted), limit, awaited),
        () -> {
          requests.close(
              new BluetoothException(
                  BluetoothException.Reason.NOT_READY, "the driver's turn is over"));
          over.complete(null);
        });
  }

  /** What a driver holds, on its own thread. */
  private final class Lent implements Chip {
    private final Chip.Identity identity;
    private final Optional<Uart> uart;
    private final Requests requests;

    Lent(Chip.Identity identity, Optional<Uart> uart, Requests requests) {
      this.identity = identity;
      this.uart = uart;
      this.requests = requests;
    }

    @Override
    public Chip.Identity identity() {
      return identity;
    }

    @Override
    public Settings settings() {
      return around.adapter().settings();
    }

    @Override
    public Optional<Uart> uart() {
      return uart;
    }

    @Override
    public byte[] send(int opcode, byte[] parameters) throws InterruptedException {
      HciCommand<byte[]> command = HciCommand.raw(opcode, parameters);
      // Only the typed Reset is repeated for a chip that is still starting.
      return opcode == Baseband.RESET.opcode()
          ? await(() -> hci.send(Baseband.RESET).thenApply(status -> new byte[0]))
          : await(() -> hci.send(command));
    }

    @Override
    public void pause(Duration time) throws InterruptedException {
      CompletableFuture<Boolean> passed = new CompletableFuture<>();
      Registration timer = around.thread().schedule(time, () -> passed.complete(true));
      try (timer) {
        await(() -> passed);
      }
    }

    @Override
    public Address spareAddress() throws IOException, InterruptedException {
      Document stored =
          new Store(around.config().get().store(), new Address(0), around.disk()).loadAdapter();
      CompletableFuture<Address> written = OwnIdentity.spareAddress(stored);
      return await(() -> written);
    }

    @Override
    public void useStaticAddress(Address address) {
      staticAddress = Optional.of(address).filter(OwnIdentity::isStatic);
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

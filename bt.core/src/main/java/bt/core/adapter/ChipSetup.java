package bt.core.adapter;

import bt.api.BluetoothException;
import bt.api.Settings;
import bt.core.runtime.Futures;
import bt.core.runtime.Requests;
import bt.core.runtime.StackThread;
import bt.hci.chip.Chip;
import bt.hci.chip.ChipDriver;
import bt.hci.host.Hci;
import bt.hci.packet.Baseband;
import bt.hci.packet.Informational;
import bt.hci.packet.RawCommand;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.function.Consumer;

/** Lets a vendor's driver set the controller up, if one recognises it. */
final class ChipSetup {
  private record Identity(
      int hciVersion, int hciSubversion, int lmpVersion, int company, int lmpSubversion)
      implements Chip.Identity {}

  private final Surroundings around;
  private final Hci hci;
  private final CompletableFuture<Void> gone;
  private final Consumer<Duration> extendLimit;

  /** The callback starts the transition's time limit afresh, with this much more. */
  ChipSetup(
      Surroundings around, Hci hci, CompletableFuture<Void> gone, Consumer<Duration> extendLimit) {
    this.gone = gone;
    this.around = around;
    this.hci = hci;
    this.extendLimit = extendLimit;
  }

  CompletableFuture<Void> run() {
    List<ChipDriver> drivers = around.chipDrivers().all();
    if (drivers.isEmpty()) {
      return Futures.done();
    }
    return hci.send(new Baseband.Reset())
        .thenCompose(unused -> hci.send(new Informational.ReadLocalVersionInformation()))
        .thenApply(
            read ->
                new Identity(
                    read.hci(),
                    read.hciSubversion(),
                    read.lmp(),
                    read.company(),
                    read.lmpSubversion()))
        .thenCompose(
            identity ->
                around
                    .thread()
                    .offload(
                        () ->
                            drivers.stream()
                                .filter(driver -> driver.recognises(identity))
                                .findFirst())
                    .thenCompose(
                        found ->
                            found.map(driver -> setUp(driver, identity)).orElse(Futures.done())));
  }

  private CompletableFuture<Void> setUp(ChipDriver driver, Identity identity) {
    StackThread stack = around.thread();
    Duration limit = around.config().get().firmwareLimit();
    extendLimit.accept(limit);
    Requests commands = new Requests(stack, stack.workers());
    CompletableFuture<Boolean> done =
        stack.offload(
            () -> {
              driver.setUp(new Lent(identity, around.adapter().settings(), commands, hci));
              return true;
            },
            gone);
    return stack
        .deadline(done, limit, "the chip driver (timeout.firmware)")
        .whenComplete(
            (value, failure) ->
                commands.close(
                    new BluetoothException(
                        BluetoothException.Reason.NOT_READY, "the controller's set-up is over")))
        .thenRun(() -> extendLimit.accept(Duration.ZERO));
  }

  private record Lent(Chip.Identity identity, Settings settings, Requests commands, Hci hci)
      implements Chip {
    @Override
    public byte[] send(int opcode, byte[] parameters) throws InterruptedException {
      RawCommand command = new RawCommand(opcode, parameters);
      try {
        return commands.submit(() -> hci.send(command)).get();
      } catch (ExecutionException e) {
        throw BluetoothException.from(e);
      }
    }
  }
}

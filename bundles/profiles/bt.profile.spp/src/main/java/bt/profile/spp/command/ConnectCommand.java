package bt.profile.spp.command;

import bt.api.Address;
import bt.api.command.Command;
import bt.api.command.Invocation;
import bt.api.serial.SerialConnection;
import bt.api.serial.SerialPorts;
import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code bt spp connect}. */
@CommandLine.Command(
    name = "connect",
    description = "Connect to a device's serial port, send standard input and write what comes.")
final class ConnectCommand implements Command {
  @Parameters(paramLabel = "ADDR", description = "The device's address or name.")
  String device = "";

  @Option(
      names = "--uuid",
      paramLabel = "UUID",
      converter = Arguments.ToUuid.class,
      description = "The service to look up. Default: 1101, a plain serial port.")
  @Nullable UUID uuid;

  @Option(
      names = "--channel",
      paramLabel = "N",
      converter = Arguments.ToChannel.class,
      description = "Use this RFCOMM channel, and look nothing up.")
  @Nullable Integer channel;

  @Option(
      names = "--linger",
      paramLabel = "SECONDS",
      converter = Arguments.ToSeconds.class,
      description = "Once the input has ended, close after this much silence. Default: 2.")
  Duration linger = Duration.ofSeconds(2);

  @Spec CommandSpec spec = CommandSpec.create();

  @Override
  public void run(Invocation invocation) throws IOException, InterruptedException {
    if (uuid != null && channel != null) {
      throw new ParameterException(spec.commandLine(), "give --uuid or --channel, not both");
    }
    Address address = invocation.device(device);
    SerialPorts ports = SppCommand.ports(invocation);
    SerialConnection connection =
        invocation.await(
            channel == null
                ? ports.connect(address, uuid == null ? SerialPorts.SERIAL_PORT : uuid)
                : ports.connect(address, channel));
    invocation.note("connected to channel " + connection.channel() + " of " + address);
    new Pipe(connection, Optional.of(linger)).run(invocation.input(), invocation.output());
  }
}

package bt.console.command;

import bt.api.Address;
import bt.api.command.Invocation;
import picocli.CommandLine.Parameters;

/** The device that a command is about. */
public final class DeviceArgument {
  @Parameters(
      index = "0",
      paramLabel = "ADDR",
      description = "An address, or a known device's alias or name.")
  String addressOrName = "";

  public Address address(Invocation invocation) {
    return invocation.device(addressOrName);
  }
}

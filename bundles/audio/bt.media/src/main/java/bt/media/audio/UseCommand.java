package bt.media.audio;

import bt.api.command.Command;
import bt.api.command.Invocation;
import picocli.CommandLine;
import picocli.CommandLine.Parameters;

/** {@code bt audio use}. */
@CommandLine.Command(name = "use", description = "Move the audio to a connected sink.")
final class UseCommand implements Command {
  @Parameters(paramLabel = "ADDR", description = "The device's address or name.")
  private String device = "";

  @Override
  public void run(Invocation invocation) throws InterruptedException {
    invocation.await(AudioCommand.output(invocation).activate(invocation.device(device)));
  }
}

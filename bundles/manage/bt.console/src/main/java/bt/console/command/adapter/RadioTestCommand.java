package bt.console.command.adapter;

import bt.api.adapter.AdapterManager;
import bt.api.adapter.RadioTest;
import bt.api.command.Command;
import bt.api.command.Invocation;
import bt.console.command.JsonOption;
import bt.console.command.Numbers;
import bt.console.command.RunTime;
import java.util.Collections;
import java.util.stream.Stream;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ServiceScope;
import picocli.CommandLine;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** {@code bt test}. */
@Component(
    scope = ServiceScope.PROTOTYPE,
    property = {Command.NAME + "=test", Command.RIGHT + "=administer"})
@CommandLine.Command(
    description = {
      "Put the controller in a radio test mode.",
      "Bluetooth is off meanwhile, and comes back afterwards."
    },
    subcommands = {
      RadioTestCommand.DeviceUnderTest.class,
      RadioTestCommand.Receive.class,
      RadioTestCommand.Transmit.class
    })
public final class RadioTestCommand implements Command {
  @Spec CommandSpec spec = CommandSpec.create();

  @Override
  public void run(Invocation invocation) {
    throw new ParameterException(spec.commandLine(), "give dut, rx or tx");
  }

  abstract static class Mode implements Command {
    @Mixin RunTime time = new RunTime();
    @Mixin JsonOption json = new JsonOption();

    /** Runs the test for its time, and tells the user what the controller is doing meanwhile. */
    void perform(Invocation invocation, RadioTest test, String doing) {
      AdapterManager manager = invocation.adapter().manager();
      // An interrupt cuts neither wait short: it would leave the controller in the test.
      manager.startTest(test).join();
      invocation.note(doing);
      time.sitOut();
      int packets = manager.endTest().join();
      boolean counts = test instanceof RadioTest.LeReceiver;
      String line = counts ? "packets received: " + packets : "the test has ended";
      json.print(invocation, Collections.singletonMap("packets", counts ? packets : null), line);
    }
  }

  abstract static class OnChannel extends Mode {
    @Option(
        names = "--channel",
        paramLabel = "N",
        converter = Channel.class,
        description = "0 to 39, at 2402 + 2N MHz. Default: 0.")
    int channel;

    String place() {
      return "channel %d (%d MHz)".formatted(channel, 2402 + 2 * channel);
    }
  }

  @CommandLine.Command(
      name = "dut",
      description = "Classic device under test: let a tester connect and steer the radio.")
  static final class DeviceUnderTest extends Mode {
    @Override
    public void run(Invocation invocation) {
      perform(invocation, new RadioTest.DeviceUnderTest(), "waiting for a tester");
    }
  }

  @CommandLine.Command(name = "rx", description = "Count the LE test packets on a channel.")
  static final class Receive extends OnChannel {
    @Override
    public void run(Invocation invocation) {
      perform(invocation, new RadioTest.LeReceiver(channel), "receiving on " + place());
    }
  }

  @CommandLine.Command(name = "tx", description = "Send LE test packets on a channel.")
  static final class Transmit extends OnChannel {
    @Option(
        names = "--length",
        paramLabel = "BYTES",
        converter = Length.class,
        description = "Of each packet's payload, 0 to 255. Default: 37.")
    int length = 37;

    @Option(
        names = "--payload",
        paramLabel = "BITS",
        converter = Bits.class,
        description = Bits.CHOICES + ". Default: prbs9.")
    RadioTest.Payload payload = RadioTest.Payload.PRBS9;

    @Override
    public void run(Invocation invocation) {
      perform(
          invocation,
          new RadioTest.LeTransmitter(channel, length, payload),
          "transmitting on " + place());
    }
  }

  static final class Channel implements CommandLine.ITypeConverter<Integer> {
    @Override
    public Integer convert(String text) {
      if (!text.matches("\\d\\d?") || Integer.parseInt(text) > RadioTest.LAST_CHANNEL) {
        throw new CommandLine.TypeConversionException(
            "an LE channel is from 0 to " + RadioTest.LAST_CHANNEL);
      }
      return Integer.parseInt(text);
    }
  }

  static final class Length implements CommandLine.ITypeConverter<Integer> {
    @Override
    public Integer convert(String text) {
      return Numbers.parse(text, "bytes", 0, 255);
    }
  }

  static final class Bits implements CommandLine.ITypeConverter<RadioTest.Payload> {
    static final String CHOICES =
        "prbs9, prbs15, 11110000, 10101010, 11111111, 00000000, 00001111 or 01010101";

    @Override
    public RadioTest.Payload convert(String text) {
      return Stream.of(RadioTest.Payload.values())
          .filter(payload -> payload.name().replace("REPEATED_", "").equalsIgnoreCase(text))
          .findFirst()
          .orElseThrow(() -> new CommandLine.TypeConversionException("it must be " + CHOICES));
    }
  }
}

package bt.profile.spp.command;

import bt.api.Uuids;
import bt.api.serial.SerialPorts;
import java.time.Duration;
import java.util.UUID;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Reads the values of options. */
final class Arguments {
  private Arguments() {}

  static final class ToUuid implements ITypeConverter<UUID> {
    @Override
    public UUID convert(String text) {
      return Uuids.tryParse(text).orElseThrow(() -> wrong(text, "a UUID of 4, 8 or 32 hex digits"));
    }
  }

  static final class ToChannel implements ITypeConverter<Integer> {
    @Override
    public Integer convert(String text) {
      int channel = text.matches("[0-9]{1,2}") ? Integer.parseInt(text) : 0;
      if (channel < 1 || channel > SerialPorts.LAST_CHANNEL) {
        throw wrong(text, "a channel from 1 to " + SerialPorts.LAST_CHANNEL);
      }
      return channel;
    }
  }

  static final class ToSeconds implements ITypeConverter<Duration> {
    @Override
    public Duration convert(String text) {
      if (!text.matches("[0-9]{1,6}(\\.[0-9]{1,3})?")) {
        throw wrong(text, "a number of seconds, such as 2 or 0.5");
      }
      return Duration.parse("PT" + text + "S");
    }
  }

  private static TypeConversionException wrong(String text, String wanted) {
    return new TypeConversionException("'" + text + "' is not " + wanted);
  }
}

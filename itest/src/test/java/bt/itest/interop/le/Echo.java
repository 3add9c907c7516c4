package bt.itest.interop.le;

import static java.nio.charset.StandardCharsets.UTF_8;

import bt.testkit.Hex;
import java.util.List;
import java.util.Random;

/** The service that every peripheral in these tests has, and values for it, in hexadecimal. */
final class Echo {
  static final String OPEN = "fff1";
  static final String PROTECTED = "fff2";
  static final List<String> CHARACTERISTICS = List.of("fff0/" + OPEN, "fff0/" + PROTECTED);
  static final String FIRST_VALUE = Hex.of("hello".getBytes(UTF_8));
  static final List<String> NOTES = List.of("01", "0202", "030303");

  private Echo() {}

  static String noise(int size) {
    byte[] value = new byte[size];
    new Random(size).nextBytes(value);
    return Hex.of(value);
  }
}

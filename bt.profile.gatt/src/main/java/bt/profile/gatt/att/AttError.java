package bt.profile.gatt.att;

import bt.api.gatt.GattException;
import bt.profile.gatt.common.Futures;
import java.util.Locale;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** ATT's error codes (3.4.1.1), and the common ones of profiles (Supplement, Part B). */
public enum AttError {
  INVALID_HANDLE(0x01),
  READ_NOT_PERMITTED(0x02),
  WRITE_NOT_PERMITTED(0x03),
  INVALID_PDU(0x04),
  INSUFFICIENT_AUTHENTICATION(0x05),
  REQUEST_NOT_SUPPORTED(0x06),
  INVALID_OFFSET(0x07),
  INSUFFICIENT_AUTHORIZATION(0x08),
  PREPARE_QUEUE_FULL(0x09),
  ATTRIBUTE_NOT_FOUND(0x0A),
  ATTRIBUTE_NOT_LONG(0x0B),
  ENCRYPTION_KEY_SIZE_TOO_SHORT(0x0C),
  INVALID_ATTRIBUTE_VALUE_LENGTH(0x0D),
  UNLIKELY_ERROR(0x0E),
  INSUFFICIENT_ENCRYPTION(0x0F),
  UNSUPPORTED_GROUP_TYPE(0x10),
  INSUFFICIENT_RESOURCES(0x11),
  DATABASE_OUT_OF_SYNC(0x12),
  VALUE_NOT_ALLOWED(0x13),
  WRITE_REQUEST_REJECTED(0xFC),
  CLIENT_CONFIGURATION_IMPROPERLY_CONFIGURED(0xFD),
  PROCEDURE_ALREADY_IN_PROGRESS(0xFE),
  OUT_OF_RANGE(0xFF);

  private static final int FIRST_OF_APPLICATION = 0x80;
  private static final int LAST_OF_APPLICATION = 0x9F;

  private final int code;

  AttError(int code) {
    this.code = code;
  }

  /** Such as "read not permitted (ATT error 0x02)". */
  public static String describe(int code) {
    boolean own = code >= FIRST_OF_APPLICATION && code <= LAST_OF_APPLICATION;
    String words =
        Stream.of(values())
            .filter(error -> error.code == code)
            .map(error -> error.name().toLowerCase(Locale.ROOT).replace('_', ' '))
            .findFirst()
            .orElse(own ? "an error of its application" : "an unknown error");
    return "%s (ATT error 0x%02X)".formatted(words, code);
  }

  /** Matches what a future has failed with against these. */
  public static Predicate<Throwable> anyOf(AttError... errors) {
    return failure -> Stream.of(errors).anyMatch(error -> error.caused(failure));
  }

  public int code() {
    return code;
  }

  /** What a handler throws to answer with this error. */
  public GattException exception() {
    return new GattException(code, describe(code));
  }

  /** Whether this is what a future failed with. */
  public boolean caused(Throwable failure) {
    return Futures.cause(failure) instanceof GattException error && error.code() == code;
  }
}

package bt.lyrics;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.mozilla.universalchardet.prober.Big5Prober;
import org.mozilla.universalchardet.prober.CharsetProber;
import org.mozilla.universalchardet.prober.EUCJPProber;
import org.mozilla.universalchardet.prober.EUCKRProber;
import org.mozilla.universalchardet.prober.GB18030Prober;
import org.mozilla.universalchardet.prober.SJISProber;

/**
 * The legacy encodings of Chinese, Japanese and Korean. The library says how usual the characters
 * of each reading are. Lyrics repeat a few words, which misleads it, so readings that cannot be
 * real text are struck out first.
 */
enum DoubleByte {
  SHIFT_JIS("Shift_JIS", SJISProber::new),
  EUC_JP("EUC-JP", EUCJPProber::new),
  GB("GB2312", GB18030Prober::new),
  EUC_KR("EUC-KR", EUCKRProber::new),
  BIG5("Big5", Big5Prober::new);

  /** The same as the library's own detector asks for. */
  private static final double LEAST_CONFIDENCE = 0.2;

  private static final Pattern WIDE_WORD = Pattern.compile("\\P{ASCII}++");
  private static final Pattern PRIVATE_USE = Pattern.compile("\\p{Co}");

  private record Reading(String text, double confidence) {}

  private final String standardName;

  @SuppressWarnings("ImmutableEnumChecker") // A constructor has no state.
  private final Supplier<CharsetProber> probers;

  DoubleByte(String standardName, Supplier<CharsetProber> probers) {
    this.standardName = standardName;
    this.probers = probers;
  }

  /** The likeliest reading, if any is likely. */
  static Optional<String> detect(byte[] bytes) {
    return Stream.of(values())
        .flatMap(encoding -> encoding.read(bytes).stream())
        .filter(reading -> reading.confidence() > LEAST_CONFIDENCE)
        .max(Comparator.comparingDouble(Reading::confidence))
        .map(Reading::text);
  }

  private Optional<Reading> read(byte[] bytes) {
    return Encodings.named(standardName)
        .flatMap(
            standard ->
                Encodings.strictly(bytes, Encodings.widened(standard))
                    .map(text -> new Reading(text, confidenceIn(text, standard))));
  }

  private double confidenceIn(String text, Charset standard) {
    List<String> words = WIDE_WORD.matcher(text).results().map(MatchResult::group).toList();
    String wide = String.join("", words);
    // A Western accent or curly quote, with the letter after it, makes a character that is alone.
    long alone = words.stream().filter(word -> word.length() == 1).count();
    if (2 * alone >= wide.length() || PRIVATE_USE.matcher(wide).find()) {
      return 0;
    }
    // A prober gives up at a character that the standard lacks.
    byte[] known =
        new String(wide.getBytes(standard), standard).replace("?", "").getBytes(standard);
    if (known.length == 0 || (this == BIG5 && isMostlyKana(known))) {
      return 0;
    }
    CharsetProber prober = probers.get();
    prober.handleData(known, 0, known.length);
    return prober.getConfidence() * known.length / (2.0 * wide.length());
  }

  /** GB18030 and EUC-JP have their kana where Big5 has some of its commonest characters. */
  private static boolean isMostlyKana(byte[] pairs) {
    CharBuffer codes = ByteBuffer.wrap(pairs).asCharBuffer();
    long kana =
        codes
            .chars()
            .filter(code -> code >= 0xA4A1 && code <= 0xA5FE && (code & 0x80) != 0)
            .count();
    return 2 * kana >= codes.length();
  }
}

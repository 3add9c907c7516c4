package bt.core.store;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

class RecordFileTest {
  private static final String AWKWARD = " \t\n\r\f\\=:#!u0\0é车\u0085\u2028\uFEFF\uD83D\uDE97";

  private final Random random = new Random(1);

  @Test
  void anyValuesComeBack() throws IOException {
    for (int round = 0; round < 500; round++) {
      Map<String, String> values = new HashMap<>();
      for (int count = random.nextInt(6); count > 0; count--) {
        values.put(text(), text());
      }
      assertThat(RecordFile.decode(RecordFile.encode(values))).isEqualTo(values);
    }
  }

  @Test
  void aKeyThatBeginsTheFileCannotMakeItLookLikeUtf16() throws IOException {
    for (String key : List.of("\0a", "a\0", "\uFEFFa")) {
      assertThat(RecordFile.decode(RecordFile.encode(Map.of(key, "")))).containsOnlyKeys(key);
    }
  }

  @Test
  void noFlippedBitOrCutPassesForOtherValues() throws IOException {
    Map<String, String> values = Map.of("classic.key", "00ff10", "name", "我的车");
    byte[] sound = RecordFile.encode(values);
    List<byte[]> damaged = new ArrayList<>();
    for (int at = 0; at < sound.length; at++) {
      damaged.add(Arrays.copyOf(sound, at));
      for (int bit = 0; bit < 8; bit++) {
        byte[] flipped = sound.clone();
        flipped[at] ^= (byte) (1 << bit);
        damaged.add(flipped);
      }
    }
    assertThat(damaged.stream().flatMap(bytes -> decoded(bytes).stream()))
        .allSatisfy(read -> assertThat(read).containsAllEntriesOf(values));
  }

  @Test
  void anEditorsEncodingIsNoDamage() throws IOException {
    Map<String, String> values = Map.of("name", "我的车");
    String text = new String(RecordFile.encode(values), UTF_8).replace("\n", "\r\n");
    assertThat(RecordFile.decode(text.getBytes(StandardCharsets.UTF_16))).isEqualTo(values);
  }

  private static Optional<Map<String, String>> decoded(byte[] bytes) {
    try {
      return Optional.of(RecordFile.decode(bytes));
    } catch (IOException | IllegalArgumentException refused) {
      return Optional.empty();
    }
  }

  private String text() {
    return random
        .ints(random.nextInt(8), 0, AWKWARD.length())
        .mapToObj(at -> AWKWARD.substring(at, at + 1))
        .collect(Collectors.joining());
  }
}

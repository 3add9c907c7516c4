package bt.api.io;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TextTest {
  private static final String MIXED = "aé中🎵z";

  @Test
  void textIsCutOnlyBetweenCharactersAndABrokenTailIsAccepted() {
    byte[] whole = MIXED.getBytes(UTF_8);
    List<String> expected =
        List.of("", "a", "a", "aé", "aé", "aé", "aé中", "aé中", "aé中", "aé中", "aé中🎵", MIXED);
    for (int size = 0; size <= whole.length; size++) {
      assertThat(new String(Text.toUtf8(MIXED, size), UTF_8)).isEqualTo(expected.get(size));
      assertThat(Text.fromUtf8(Arrays.copyOf(whole, size))).isEqualTo(expected.get(size));
    }
  }

  @Test
  void controlCharactersAreSpelledOut() {
    assertThat(Text.printable("中\033[2J\n$1" + (char) 0x202E))
        .isEqualTo("中\\u001b[2J\\u000a$1\\u202e");
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"})
  void aFileIsReadWithOrWithoutItsMark(String encoding) throws IOException {
    assertThat(Text.fromFile(MIXED.getBytes(Charset.forName(encoding)))).isEqualTo(MIXED);
    assertThat(Text.fromFile(((char) 0xFEFF + MIXED).getBytes(Charset.forName(encoding))))
        .isEqualTo(MIXED);
  }

  @Test
  void aLegacyEncodingIsNotGuessed() {
    assertThatThrownBy(() -> Text.fromFile("café".getBytes(StandardCharsets.ISO_8859_1)))
        .isInstanceOf(CharacterCodingException.class);
  }
}

package bt.console.wire;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ColumnsTest {
  @Test
  void countsColumnsAndNotCharacters() {
    assertThat(Stream.of("ab", "灯", "한", "Ａ", "💡", "ｱｲ", "e\u0301e\u0301").map(Columns::width))
        .containsOnly(2);
  }

  @Test
  void neverSplitsAWideCharacter() {
    assertThat(Columns.fill("客厅的灯", 8)).isEqualTo("客厅的灯");
    assertThat(Columns.fill("客厅的灯", 7)).isEqualTo("客厅的…");
    assertThat(Columns.fill("客厅的灯", 6)).isEqualTo("客厅… ");
    assertThat(Columns.fill("客厅的灯", 1)).isEqualTo("…");
  }
}

package bt.fuzz;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Objects;
import org.junit.jupiter.api.Test;

class FuzzTargetTest {
  @Test
  void mutationsFindALengthThatIsTrusted() {
    FuzzTarget trusting =
        new FuzzTarget() {
          @Override
          protected List<byte[]> seeds() {
            return List.of(new byte[] {2, 7, 7});
          }

          @Override
          protected void feed(byte[] input) {
            Objects.checkFromIndexSize(
                1, input.length == 0 ? 0 : input[0], Math.max(1, input.length));
          }
        };
    assertThatThrownBy(trusting::survivesItsSeedsAndTheirMutations)
        .hasMessageStartingWith("input ")
        .hasCauseInstanceOf(IndexOutOfBoundsException.class);
  }

  @Test
  void packetsComeApartAsTheyWereJoined() {
    assertThat(Packets.split(Packets.hex("01 02", "", "f5")))
        .containsExactly(new byte[] {1, 2}, new byte[0], new byte[] {(byte) 0xF5});
  }
}

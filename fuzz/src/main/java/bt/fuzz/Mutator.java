package bt.fuzz;

import java.util.Arrays;
import java.util.List;
import java.util.Random;

/** Damages seeds blindly, with no feedback from coverage. */
final class Mutator {
  private static final byte[] EDGES = {0, 1, 0x7F, (byte) 0x80, (byte) 0xFE, (byte) 0xFF};

  private final List<byte[]> seeds;
  private final Random random;

  Mutator(List<byte[]> seeds, Random random) {
    this.seeds = seeds;
    this.random = random;
  }

  byte[] next() {
    byte[] input = seeds.get(random.nextInt(seeds.size())).clone();
    for (int changes = 1 + random.nextInt(4); changes > 0 && input.length > 0; changes--) {
      int at = random.nextInt(input.length);
      switch (random.nextInt(8)) {
        case 0 -> input = Arrays.copyOf(input, at);
        case 1, 2 -> input[at] = EDGES[random.nextInt(EDGES.length)];
        case 3, 4 -> input[at] ^= (byte) (1 << random.nextInt(8));
        default -> input[at] = (byte) random.nextInt();
      }
    }
    return input;
  }
}

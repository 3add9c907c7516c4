package bt.fuzz;

import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;
import static org.junit.jupiter.api.Assertions.assertFalse;

import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

/**
 * A parser, and what stands behind it, under any input. {@code fuzz/run} finds subclasses named
 * *FuzzTest.
 */
public abstract class FuzzTarget {
  private static final int MUTATIONS = 500;

  protected FuzzTarget() {}

  /** Valid inputs, from which fuzzing starts. */
  protected abstract List<byte[]> seeds() throws Exception;

  /** Runs one input from a fresh state, and throws if the code does what no input may cause. */
  protected abstract void feed(byte[] input) throws Exception;

  @Test
  protected final void survivesItsSeedsAndTheirMutations() throws Exception {
    List<byte[]> seeds = seeds();
    assertFalse(seeds.isEmpty(), "a target needs seeds");
    seeds.forEach(this::survive);
    Mutator mutator = new Mutator(seeds, new Random(1));
    for (int i = 0; i < MUTATIONS; i++) {
      survive(mutator.next());
    }
  }

  private void survive(byte[] input) {
    assertDoesNotThrow(() -> feed(input.clone()), () -> "input " + HexFormat.of().formatHex(input));
  }
}

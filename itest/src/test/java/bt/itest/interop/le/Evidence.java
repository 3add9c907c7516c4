package bt.itest.interop.le;

import static org.assertj.core.api.Assertions.assertThat;

import bt.itest.interop.harness.Capture;
import java.util.List;
import java.util.stream.IntStream;

/**
 * What tshark sees in a capture.
 *
 * @param story the packets that matter, in order, each as its kind and code
 */
record Evidence(List<String> story) {
  private static final String CONNECTED = "le 0x0(1|a)";
  private static final String ENCRYPTED = "event 0x08";
  private static final String MIC_FAILURE = "event 0x05 reason 0x3d";
  private static final String REFUSED = "att 0x01";
  private static final String VALUE_READ = "att 0x0b";
  private static final String PUBLIC_KEY = "smp 0x0c";
  private static final String ENCRYPTION_INFORMATION = "smp 0x06";
  private static final String SECURITY_REQUEST = "smp 0x0b";

  private static final String MATTERS =
      String.join(
          " || ",
          "btsmp",
          "btatt.error_code in {0x05, 0x0f}",
          "(btatt && frame contains \"hello\")",
          "(bthci_evt.le_meta_subevent in {0x01, 0x0a} && bthci_evt.status == 0)",
          "(bthci_evt.code in {0x05, 0x08} && bthci_evt.status == 0)");

  /** Also checks that no packet is malformed, which takes two more runs of tshark. */
  static Evidence ofWellFormed(Capture capture) {
    capture.assertNothingMalformedOnLe();
    return of(capture);
  }

  static Evidence of(Capture capture) {
    return new Evidence(
        capture
            .fields(
                MATTERS,
                "btsmp.opcode",
                "btatt.opcode",
                "bthci_evt.le_meta_subevent",
                "bthci_evt.code",
                "bthci_evt.reason")
            .stream()
            .map(row -> tell(row.split("\t", -1)))
            .toList());
  }

  /** The protected value was refused, and was on the air only after a pairing of this kind. */
  void assertRefusedUntilPaired(Pairing pairing) {
    assertThat(story)
        .contains(pairing == Pairing.LEGACY ? ENCRYPTION_INFORMATION : PUBLIC_KEY)
        .doesNotContain(pairing == Pairing.LEGACY ? PUBLIC_KEY : ENCRYPTION_INFORMATION);
    assertThat(story.stream().distinct()).containsSubsequence(REFUSED, ENCRYPTED, VALUE_READ);
  }

  /** A peripheral may send Security Request to have the stored key used. */
  void assertEncryptedWithoutPairing() {
    assertThat(story).noneMatch(step -> step.startsWith("smp") && !step.equals(SECURITY_REQUEST));
    assertThat(story.stream().distinct()).containsSubsequence(ENCRYPTED, VALUE_READ);
  }

  void assertWrongKey() {
    assertThat(story).contains(MIC_FAILURE).doesNotContain(ENCRYPTED, VALUE_READ);
  }

  void assertReadOnTheOnlyConnection() {
    assertThat(story).contains(VALUE_READ).filteredOn(step -> step.matches(CONNECTED)).hasSize(1);
  }

  private static String tell(String[] fields) {
    List<String> kinds = List.of("smp", "att", "le", "event");
    int kind =
        IntStream.range(0, kinds.size()).filter(i -> !fields[i].isEmpty()).min().orElseThrow();
    String reason = fields[kinds.size()];
    return kinds.get(kind) + " " + fields[kind] + (reason.isEmpty() ? "" : " reason " + reason);
  }
}

package bt.itest.guards;

/** A group of tests for {@link GuardsIT}. They are interfaces so that all share one scene. */
interface Cases {
  int SDP = 0x0001;
  int RFCOMM = 0x0003;
  int AVCTP = 0x0017;
  int AVDTP = 0x0019;

  Scene scene();

  default void repeat(int times, Runnable step) {
    for (int i = 0; i < times; i++) {
      step.run();
    }
  }
}

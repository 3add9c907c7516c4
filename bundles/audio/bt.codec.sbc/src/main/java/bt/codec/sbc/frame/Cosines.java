package bt.codec.sbc.frame;

/** The filter banks' cosines: Ck is cos(k pi / 16). */
final class Cosines {
  static final float C1 = 0.98078525f;
  static final float C2 = 0.9238795f;
  static final float C3 = 0.8314696f;
  static final float C4 = 0.70710677f;
  static final float C5 = 0.55557024f;
  static final float C6 = 0.38268343f;
  static final float C7 = 0.19509032f;

  private Cosines() {}
}

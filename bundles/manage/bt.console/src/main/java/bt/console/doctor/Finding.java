package bt.console.doctor;

/** The result of one check. A problem's text names the cause, then the cure. */
record Finding(String name, boolean ok, String detail) {
  static Finding fine(String name, String detail) {
    return new Finding(name, true, detail);
  }

  static Finding problem(String name, String detail) {
    return new Finding(name, false, detail);
  }
}

package bt.console.doctor;

import bt.console.command.Fields;

/** The result of one check. A problem's text names the cause, then the cure. */
record Check(String name, boolean ok, String detail) {
  static Check fine(String name, String detail) {
    return new Check(name, true, detail);
  }

  static Check problem(String name, String detail) {
    return new Check(name, false, detail);
  }

  Fields report() {
    return new Fields().with("detail", detail).with("name", name).with("ok", ok);
  }
}

package bt.launcher;

import bt.launcher.StartNote.Charge;
import java.io.IOException;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

/** Keeps the note on a stack's start, from which the next one learns who ended the process. */
final class Watch {
  private final StartNote note;
  private final Optional<Charge> last;
  private volatile Function<String, Optional<String>> ownerOfClass = name -> Optional.empty();

  Watch(StartNote note, boolean tracesExit) throws IOException {
    this.note = note;
    last = note.read();
    if (tracesExit) {
      Runtime.getRuntime().addShutdownHook(new Thread(this::chargeWhoExits, "bt-exit"));
    }
  }

  /** This bundle's code is about to run, and nothing else. */
  void entering(String name) throws IOException {
    note.write(new Charge(name, true));
  }

  void left() throws IOException {
    note.clear();
  }

  /** From now on, a call of {@code System.exit} is traced to its bundle. */
  void follow(Boot boot) {
    ownerOfClass = boot::ownerOf;
  }

  /** All bundles run now, and a kill may as well be the user's: it takes two to convict. */
  void suspect(String name) throws IOException {
    note.write(new Charge(name, last.filter(new Charge(name, false)::equals).isPresent()));
  }

  void end() throws IOException {
    ownerOfClass = name -> Optional.empty();
    note.clear();
  }

  private void chargeWhoExits() {
    Optional<String> culprit =
        Thread.getAllStackTraces().values().stream()
            .flatMap(frames -> Stream.of(frames).dropWhile(frame -> !isExit(frame)))
            .flatMap(frame -> ownerOfClass.apply(frame.getClassName()).stream())
            .findFirst();
    try {
      if (culprit.isPresent()) {
        entering(culprit.get());
        Screen.STANDARD.complain(
            culprit.get() + " called System.exit; the next start sets it aside");
      }
    } catch (IOException e) {
      Screen.STANDARD.complain("cannot note that " + culprit.get() + " ended the stack: " + e);
    }
  }

  private static boolean isExit(StackTraceElement frame) {
    return frame.getClassName().equals("java.lang.Runtime") && frame.getMethodName().equals("exit");
  }
}

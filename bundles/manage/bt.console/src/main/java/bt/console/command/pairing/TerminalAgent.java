package bt.console.command.pairing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.CompletableFuture.completedFuture;

import bt.api.Address;
import bt.api.adapter.Device;
import bt.api.adapter.PairingAgent;
import bt.api.command.Invocation;
import bt.console.ConsoleCommand;
import bt.console.command.Reports;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Future;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/** Answers pairing questions from a command's options, or else by asking its user. */
final class TerminalAgent implements PairingAgent, AutoCloseable {
  private static final String USUAL_PIN = "0000";
  private static final int LONGEST_ANSWER = 256;
  private static final int WAITING_TASKS = 32;

  private final Invocation invocation;
  private final PairingOptions options;
  private final boolean canAsk;
  private final Consumer<Device> paired;
  private final Map<Address, Future<?>> questions = new ConcurrentHashMap<>();

  /** One thing at a time on the terminal, and never on the caller's thread. */
  private final ExecutorService terminal =
      new ThreadPoolExecutor(
          0,
          1,
          1,
          TimeUnit.SECONDS,
          new ArrayBlockingQueue<>(WAITING_TASKS),
          task -> new Thread(task, "bt-pairing"),
          new ThreadPoolExecutor.DiscardPolicy());

  TerminalAgent(Invocation invocation, PairingOptions options, Consumer<Device> paired) {
    this.invocation = invocation;
    this.options = options;
    this.canAsk = PairingOptions.canAsk(invocation);
    this.paired = paired;
  }

  @Override
  public IoCapability ioCapability() {
    if (options.io != null) {
      return options.io;
    }
    if (options.passkey != null) {
      return IoCapability.KEYBOARD_ONLY;
    }
    if (options.yes) {
      return IoCapability.DISPLAY_YES_NO;
    }
    return canAsk ? IoCapability.KEYBOARD_DISPLAY : IoCapability.NO_INPUT_NO_OUTPUT;
  }

  @Override
  public CompletableFuture<Boolean> authorize(Device device) {
    return options.yes || !canAsk
        ? completedFuture(true)
        : agrees(device, "Pair with " + Reports.label(device));
  }

  @Override
  public CompletableFuture<Boolean> confirm(Device device, int passkey) {
    if (options.passkey != null) {
      return completedFuture(options.passkey == passkey);
    }
    String label = Reports.label(device);
    if (options.yes) {
      tell("confirmed %06d for %s".formatted(passkey, label));
      return completedFuture(true);
    }
    return canAsk
        ? agrees(device, "Does %s show %06d".formatted(label, passkey))
        : unanswered(label + " wants a comparison; give --yes", false);
  }

  @Override
  public void display(Device device, int passkey) {
    tell("type %06d on %s".formatted(passkey, Reports.label(device)));
  }

  @Override
  public CompletableFuture<OptionalInt> requestPasskey(Device device) {
    if (options.passkey != null) {
      return completedFuture(OptionalInt.of(options.passkey));
    }
    String label = Reports.label(device);
    return canAsk
        ? ask(device, "The six digits that " + label + " shows: ")
            .thenApply(PairingOptions.Passkey::parse)
        : unanswered(label + " wants a passkey; give --passkey", OptionalInt.empty());
  }

  @Override
  public CompletableFuture<Optional<String>> requestPin(Device device) {
    if (options.pin != null) {
      return completedFuture(Optional.of(options.pin));
    }
    CompletableFuture<String> pin =
        canAsk
            ? ask(device, "The PIN of " + Reports.label(device) + ": ")
            : completedFuture(invocation.adapter().settings().get("pairing.pin").orElse(USUAL_PIN));
    return pin.thenApply(text -> Optional.of(text).filter(PairingOptions.Pin::fits));
  }

  @Override
  public void finished(Device device, boolean bonded) {
    Future<?> question = questions.remove(device.address());
    if (question != null) {
      question.cancel(true);
    }
    if (bonded) {
      terminal.execute(() -> paired.accept(device));
    }
  }

  /** Takes down open questions, and lets what is still to be said reach the user. */
  @Override
  public void close() {
    questions.values().forEach(question -> question.cancel(true));
    terminal.shutdown();
    try {
      terminal.awaitTermination(1, TimeUnit.SECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private CompletableFuture<Boolean> agrees(Device device, String question) {
    return ask(device, question + "? [y/N] ").thenApply(answer -> answer.matches("(?i)y|yes"));
  }

  private void tell(String line) {
    terminal.execute(() -> invocation.note(line));
  }

  private <T> CompletableFuture<T> unanswered(String why, T refusal) {
    tell(why);
    return completedFuture(refusal);
  }

  /** The user's line, which is empty if there is none. */
  private CompletableFuture<String> ask(Device device, String question) {
    CompletableFuture<String> answer = new CompletableFuture<>();
    questions.put(device.address(), terminal.submit(() -> answer.complete(readAnswer(question))));
    return answer;
  }

  private String readAnswer(String question) {
    ((ConsoleCommand.Dialog) invocation).prompt(question);
    ByteArrayOutputStream line = new ByteArrayOutputStream();
    try {
      InputStream input = invocation.input();
      for (int next = input.read(); next >= 0 && next != '\n'; next = input.read()) {
        if (line.size() < LONGEST_ANSWER) {
          line.write(next);
        }
      }
    } catch (IOException e) {
      invocation.note("(too late)");
      return "";
    }
    return line.toString(UTF_8).strip();
  }
}

package bt.itest.benchmark;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import com.sun.tools.attach.AttachNotSupportedException;
import com.sun.tools.attach.VirtualMachine;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.management.remote.JMXConnector;
import javax.management.remote.JMXConnectorFactory;
import javax.management.remote.JMXServiceURL;

/** What Linux has counted for a process. */
record Usage(long pid) {
  /** User and system time of all its threads, the compiler's too, in steps of 10 ms. */
  Duration cpu() {
    return ProcessHandle.of(pid)
        .flatMap(process -> process.info().totalCpuDuration())
        .orElseThrow();
  }

  /** How often each of its threads has been given a processor, summed by name. */
  Map<String, Long> wakeUps() {
    Map<String, Long> counts = new TreeMap<>();
    threads()
        .forEach(
            thread -> counts.merge(read(thread.resolve("comm")).strip(), turns(thread), Long::sum));
    return counts;
  }

  /** The bytes that its Java threads have allocated. The first call loads JMX into it. */
  @SuppressWarnings("BanJNDI") // The other end is a JVM that the benchmark has started.
  long allocated() throws IOException {
    try (JMXConnector jmx = JMXConnectorFactory.connect(new JMXServiceURL(managementAgent()))) {
      ThreadMXBean threads =
          ManagementFactory.getPlatformMXBean(jmx.getMBeanServerConnection(), ThreadMXBean.class);
      return Stream.of(threads.dumpAllThreads(false, false, 0))
          .filter(thread -> !thread.getThreadName().matches("(RMI|JMX|Attach) .*"))
          .mapToLong(thread -> Math.max(0, threads.getThreadAllocatedBytes(thread.getThreadId())))
          .sum();
    }
  }

  private String managementAgent() throws IOException {
    try {
      VirtualMachine jvm = VirtualMachine.attach(Long.toString(pid));
      try {
        return jvm.startLocalManagementAgent();
      } finally {
        jvm.detach();
      }
    } catch (AttachNotSupportedException e) {
      throw new IOException(e);
    }
  }

  double residentMib() {
    Matcher line = Pattern.compile("VmRSS:\\s+(\\d+) kB").matcher(read(folder().resolve("status")));
    assertThat(line.find()).as("process %d is running", pid).isTrue();
    return Long.parseLong(line.group(1)) / 1024.0;
  }

  /** The most that has been resident, or 0 once the process has ended. */
  double peakResidentMib() {
    Matcher line = Pattern.compile("VmHWM:\\s+(\\d+) kB").matcher(read(folder().resolve("status")));
    return line.find() ? Long.parseLong(line.group(1)) / 1024.0 : 0;
  }

  private Path folder() {
    return Path.of("/proc", Long.toString(pid));
  }

  private List<Path> threads() {
    try (Stream<Path> threads = Files.list(folder().resolve("task"))) {
      return threads.toList();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static long turns(Path thread) {
    String text = read(thread.resolve("schedstat")).strip();
    return text.isEmpty() ? 0 : Long.parseLong(text.split(" ", -1)[2]);
  }

  private static String read(Path file) {
    try {
      return Files.readString(file);
    } catch (IOException threadHasEnded) {
      return "";
    }
  }
}

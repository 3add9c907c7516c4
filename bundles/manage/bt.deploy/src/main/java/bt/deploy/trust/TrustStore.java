package bt.deploy.trust;

import bt.api.file.Folders;
import bt.deploy.store.RecordFile;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.security.cert.CertificateException;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;

/** The signers whom a home trusts: one certificate a line, in Base64. */
public final class TrustStore {
  private static final int SHORTEST_PREFIX = 8;

  private final RecordFile record;

  public TrustStore(Path home) {
    record =
        new RecordFile(
            home.resolve("trust/signers"), "mend it, or move it away to have no trusted signers");
  }

  /** A store that cannot be read throws, and so never passes for an empty one. */
  public List<Signer> read() throws IOException {
    List<String> lines = record.read();
    List<Signer> signers = new ArrayList<>();
    for (int i = 0; i < lines.size(); i++) {
      try {
        List<Signer> found = CertificateFile.parse(Base64.getDecoder().decode(lines.get(i)));
        if (found.isEmpty()) {
          throw record.damaged(i);
        }
        signers.addAll(found);
      } catch (CertificateException | IllegalArgumentException e) {
        throw record.damaged(i);
      }
    }
    return signers;
  }

  /** Adds the signers of all of the files or of none, and returns a line about each. */
  public List<String> add(List<Path> files) throws IOException {
    List<Signer> given = new ArrayList<>();
    for (Path file : files) {
      given.addAll(CertificateFile.read(file));
    }
    List<String> report = new ArrayList<>();
    change(
        signers -> {
          for (Signer signer : given) {
            if (signers.stream().anyMatch(signer::hasKeyOf)) {
              report.add("the key of " + signer + " is trusted already");
            } else {
              signers.add(signer);
              report.add("trusted " + signer);
            }
          }
        });
    return report;
  }

  /** Removes the one signer whom a subject, or the start of a fingerprint, names. */
  public Signer remove(String which) throws IOException {
    List<Signer> named = read().stream().filter(signer -> names(which, signer)).toList();
    if (named.size() != 1) {
      throw new IOException(
          "%s trusted signer is '%s'; give a fingerprint from 'bt trust list'"
              .formatted(named.isEmpty() ? "no" : "more than one", which));
    }
    change(signers -> signers.removeAll(named));
    return named.get(0);
  }

  private static boolean names(String which, Signer signer) {
    String hex = which.replaceAll("[:\\s]", "").toLowerCase(Locale.ROOT);
    String subject = signer.subject().toLowerCase(Locale.ROOT);
    String name = which.strip().toLowerCase(Locale.ROOT);
    return (hex.length() >= SHORTEST_PREFIX && signer.fingerprint().startsWith(hex))
        || subject.equals(name)
        || List.of(subject.split(", ", -1)).contains("cn=" + name);
  }

  private void change(Consumer<List<Signer>> change) throws IOException {
    Path lock = Folders.create(record.path().resolveSibling("")).resolve("lock");
    // A file lock keeps out other processes, and throws at a second thread of this one.
    synchronized (TrustStore.class) {
      try (FileChannel file =
          FileChannel.open(lock, StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
        file.lock();
        List<Signer> signers = read();
        change.accept(signers);
        Base64.Encoder base64 = Base64.getEncoder();
        record.write(signers.stream().map(each -> base64.encodeToString(each.encoded())).toList());
      }
    }
  }
}

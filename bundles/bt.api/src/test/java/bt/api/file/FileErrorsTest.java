package bt.api.file;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import org.junit.jupiter.api.Test;

class FileErrorsTest {
  @Test
  void aDescriptionNamesThePathOnce() {
    assertThat(FileErrors.describe(new NoSuchFileException("no")))
        .isEqualTo("no: no such file or folder");
    assertThat(FileErrors.describe(new FileSystemException("a", null, "Disk full")))
        .isEqualTo("a: Disk full");
    assertThat(FileErrors.describe(new FileAlreadyExistsException("a")))
        .isEqualTo("a is not a folder");
    assertThat(FileErrors.describe(new FileSystemException("a"))).isEqualTo("a");
    assertThat(FileErrors.describe(new IOException("Broken pipe"))).isEqualTo("Broken pipe");
  }
}

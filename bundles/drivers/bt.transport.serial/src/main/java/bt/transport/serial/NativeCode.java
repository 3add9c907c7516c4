package bt.transport.serial;

import bt.api.file.Folders;
import com.fazecast.jSerialComm.SerialPort;
import java.io.IOException;
import java.lang.System.Logger.Level;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * Loads jSerialComm's native library from a folder that is ours alone. By itself it would unpack
 * the library under a fixed name in the shared temporary folder, writable for all, and load
 * whatever it finds there the next time: any user could run code as the stack's.
 */
final class NativeCode {
  private static final String TEMPORARY = "java.io.tmpdir";

  private static boolean loaded;

  private NativeCode() {}

  /** Call it before any use of {@link SerialPort}. Tells whether that can be used. */
  static synchronized boolean load() {
    if (!loaded) {
      String shared = System.getProperty(TEMPORARY);
      try {
        loadFrom(Files.createTempDirectory(Path.of(shared), "bluedock-serial"));
        loaded = true;
      } catch (IOException | LinkageError e) {
        System.getLogger(NativeCode.class.getName()).log(Level.DEBUG, "cannot load jSerialComm", e);
      } finally {
        System.setProperty(TEMPORARY, shared);
      }
    }
    return loaded;
  }

  /** No option of its own moves the folder, in which it also deletes whatever it does not know. */
  private static void loadFrom(Path folder) {
    System.setProperty(TEMPORARY, folder.toString());
    try {
      SerialPort.getVersion();
    } finally {
      try {
        Folders.delete(folder);
      } catch (IOException e) {
        // Windows keeps a loaded library's file, which does no harm.
      }
    }
  }
}

package bt.media.song;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FolderTest {
  @TempDir Path folder;

  @Test
  void sortsAsPeopleCount() throws IOException {
    List<String> names =
        List.of(
            "1.wav",
            "02.wav",
            "10.wav",
            "99999999999999999999.wav",
            "a.wav",
            "a b.wav",
            "B2.flac",
            "b10.mp3",
            "disc 2/1.ogg",
            "Disc 10/1.ogg",
            "z.wav");
    for (String name : names) {
      Files.createDirectories(folder.resolve(name).getParent());
      Files.createFile(folder.resolve(name));
    }
    assertThat(Folder.list(folder, 100).songs())
        .isEqualTo(names.stream().map(folder::resolve).toList());
    assertThat(Folder.list(folder, 2).songs()).hasSize(3);
  }

  @Test
  void followsLinksToFilesButNotToFolders() throws IOException {
    Path song = Files.createFile(folder.resolve("1.wav"));
    Path link = Files.createSymbolicLink(folder.resolve("2.wav"), song);
    Path loop = Files.createSymbolicLink(folder.resolve("loop"), folder);
    Folder listing = Folder.list(folder, 100);
    assertThat(listing.songs()).containsExactly(song, link);
    assertThat(listing.others()).containsExactly(loop);
  }
}

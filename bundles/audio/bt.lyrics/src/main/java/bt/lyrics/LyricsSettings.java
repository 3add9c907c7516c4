package bt.lyrics;

import org.osgi.service.metatype.annotations.AttributeDefinition;
import org.osgi.service.metatype.annotations.ObjectClassDefinition;

/** The adapter settings that this bundle reads. */
@ObjectClassDefinition(id = "bt.settings.lyrics", pid = "bt.settings.lyrics", name = "Lyrics")
@interface LyricsSettings {
  @AttributeDefinition(
      description = "Milliseconds by which lyric lines are shown later; negative for sooner.",
      min = "-60000",
      max = "60000",
      required = false)
  int lyrics_offset() default 0;
}

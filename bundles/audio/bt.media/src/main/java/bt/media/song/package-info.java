/** Songs from WAV files, streams and folders, and through ffmpeg. */
@NullMarked
package bt.media.song;

import org.jspecify.annotations.NullMarked;

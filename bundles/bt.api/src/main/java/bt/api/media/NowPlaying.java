package bt.api.media;

import org.osgi.annotation.versioning.ProviderType;

/**
 * The one {@link MediaSession} that an adapter's remote devices see: the last to have started
 * playing. The media bundle publishes it for each adapter. Its watchers hear of that session's
 * changes and of a change of session. With no session it gives {@link Playback#NOTHING}.
 */
@ProviderType
public interface NowPlaying extends MediaSession {}

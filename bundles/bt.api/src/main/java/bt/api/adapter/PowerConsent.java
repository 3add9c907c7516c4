package bt.api.adapter;

import java.util.concurrent.CompletableFuture;
import org.osgi.annotation.versioning.ConsumerType;

/**
 * Publish one to let callers that may only {@link Right#USE use} Bluetooth ask to turn it on or
 * off. The highest ranked is asked. Without one, such callers are refused.
 */
@ConsumerType
@FunctionalInterface
public interface PowerConsent {
  /** A future that fails, or takes more than 30 s, refuses. */
  CompletableFuture<Boolean> allows(Caller caller, boolean on, String reason);
}

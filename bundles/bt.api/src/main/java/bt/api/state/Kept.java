package bt.api.state;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Marks a field that outlives an update or, on a class, all its fields that are not {@code
 * transient}. They are read once, at the update, so using them costs nothing.
 *
 * <pre>{@code
 * final class Streams implements RunningProfile {
 *   private final @Kept KeptMap<Channel, Stream> streams = new KeptMap<>(Stream::new);
 *
 *   Streams(ProfileContext context) {
 *     context.keep("streams", this);
 *     context.listen(Endpoint.l2cap(0x1001), streams::obtain);
 *   }
 * }
 * }</pre>
 *
 * <p>Fields go by name, and the names of classes do not matter. The successor skips a field that it
 * does not know, and a new field stays as its constructor left it. If a field's meaning changes,
 * give it a new name, and convert from the old one in {@link Restorable#restored}.
 *
 * <p>A kept field may hold:
 *
 * <ul>
 *   <li>A primitive, or an object whose declared type is the JDK's or {@code bt.api}'s, such as an
 *       address or an application's service. The successor gets the same object.
 *   <li>An array, {@code Optional}, collection or map of anything in this list.
 *   <li>The profile's own enum, by the constant's name, or its own record, by the components'
 *       names. A new component is zero, empty or null.
 *   <li>Any other object of the profile's own: a <em>part</em>. The successor's part in the same
 *       field is filled. Where it has none, the {@link KeptMap} that holds it makes one, or else a
 *       constructor without parameters does. A part may be in several fields, its owner's first.
 *   <li>An {@link bt.api.Alarm}, which keeps its deadline.
 *   <li>A {@link bt.api.profile.Channel}, which stays open. Its handler must be a part.
 * </ul>
 *
 * <p>Futures, registrations and the context's other objects end with their version. If the state
 * does not fit the successor's fields, or leaves an open channel out, the peers are reconnected.
 */
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.FIELD, ElementType.TYPE})
public @interface Kept {
  /** The name that a field goes by, if that is not its own. */
  String value() default "";
}

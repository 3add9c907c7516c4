package bt.api.profile;

import bt.api.Bearer;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.osgi.service.component.annotations.ComponentPropertyType;

/**
 * Names a {@link Profile} component. Its elements become service properties {@code bt.profile.*}.
 */
@ComponentPropertyType
@Retention(RetentionPolicy.CLASS)
@Target(ElementType.TYPE)
public @interface BluetoothProfile {
  /** For Declarative Services. */
  String PREFIX_ = "bt.profile.";

  /** The name by which the {@code profiles} setting knows it. */
  String name();

  /** LE profiles start first and stop last. */
  Bearer bearer();

  /**
   * Profiles of one bundle that give the same family run on one thread and can {@link
   * ProfileContext#shared share} a protocol, as two roles on one PSM must.
   */
  String family() default "";

  /**
   * Whether the devices that it connects to count towards the setting {@code audio.devices.max}.
   */
  boolean audio() default false;
}

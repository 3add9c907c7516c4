package bt.console.access;

import bt.api.Settings;
import org.osgi.service.metatype.annotations.AttributeDefinition;
import org.osgi.service.metatype.annotations.ObjectClassDefinition;

/** Declares the settings that {@link Grants} reads. */
@ObjectClassDefinition(
    id = Settings.DECLARATION_PREFIX + "console",
    pid = Settings.DECLARATION_PREFIX + "console",
    name = "Control socket")
@interface RightsSettings {
  @AttributeDefinition(
      description = "The other users and @groups who may read the state, scan and connect",
      required = false)
  String rights_use() default "";

  @AttributeDefinition(
      description = "Those who may turn Bluetooth on and off, pair and change settings",
      required = false)
  String rights_administer() default "";

  @AttributeDefinition(
      description = "Those who may install bundles and have files opened, as the stack's owner",
      required = false)
  String rights_install() default "";
}

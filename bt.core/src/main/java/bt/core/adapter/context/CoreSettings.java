package bt.core.adapter.context;

import bt.api.Settings;
import bt.api.adapter.Adapter;
import org.osgi.service.metatype.annotations.AttributeDefinition;
import org.osgi.service.metatype.annotations.ObjectClassDefinition;
import org.osgi.service.metatype.annotations.Option;

/** The core's settings and their defaults, for Metatype and for {@link AdapterConfig}. */
@ObjectClassDefinition(
    id = Settings.DECLARATION_PREFIX + "core",
    pid = Settings.DECLARATION_PREFIX + "core",
    factoryPid = Adapter.FACTORY_PID,
    name = "Bluetooth adapter")
public @interface CoreSettings {
  @AttributeDefinition(
      description =
          "The way to the controller: virtual, linux:hciN, tcp:HOST:PORT, unix:PATH or serial:PORT[,BAUD][,h5][,noflow]")
  String transport() default "virtual";

  @AttributeDefinition(description = "The profiles to run, with commas between them, or * for all")
  String profiles() default "*";

  @AttributeDefinition(description = "The name that other devices see, cut to 248 bytes")
  String name() default "Bluedock";

  @AttributeDefinition(description = "The class of device in hex; profiles add their service bits")
  String $class() default AdapterConfig.DEFAULT_CLASS;

  @AttributeDefinition(
      description = "How Classic devices can reach us outside the pairing window",
      options = {@Option("none"), @Option("connectable"), @Option("discoverable")})
  String scan_mode() default "connectable";

  @AttributeDefinition(
      description = "Seconds until scan.mode=discoverable falls back to connectable; 0 for never",
      min = "0")
  int discoverable_timeout() default 120;

  @AttributeDefinition(
      description = "The PIN for devices from before Bluetooth 2.1, when there is nobody to ask")
  String pairing_pin() default "0000";

  @AttributeDefinition(
      description =
          "Whether LE uses private addresses, which change every 15 minutes and only bonded devices can follow")
  boolean le_privacy() default false;

  @AttributeDefinition(
      description = "A btsnoop file to capture all HCI packets in",
      required = false)
  String snoop() default "";

  @AttributeDefinition(
      description = "MiB after which the capture is renamed to FILE.1 and begins afresh",
      min = "1",
      max = "4096")
  int snoop_size() default 16;

  @AttributeDefinition(
      description =
          "Whether the capture holds keys, PINs and passkeys, or else zeros in their place")
  boolean snoop_keys() default false;

  @AttributeDefinition(
      description = "The folder for bonds, if not the one in the home",
      required = false)
  String store() default "";

  @AttributeDefinition(
      description = "Whether the adapter starts as it was last wanted, or else always off")
  boolean autostart() default true;

  @AttributeDefinition(
      description = "Whether Bluetooth is turned off and kept off, for LE holders too")
  boolean disallowed() default false;

  @AttributeDefinition(
      description = "Whether Bluetooth stays off, with the controller left to radio tests")
  boolean factory_test() default false;

  @AttributeDefinition(
      description = "Whether the adapter comes back by itself after its controller has failed")
  boolean recovery() default true;

  @AttributeDefinition(
      description =
          "Whether the adapter connects by itself: to the last device, a device's other profiles, and lost devices")
  boolean reconnect() default true;

  @AttributeDefinition(
      description = "The most devices with audio profiles connected",
      min = "1",
      max = "7")
  int audio_devices_max() default 5;

  @AttributeDefinition(
      description = "The bundles that may scan and connect: symbolic names, which may end in *")
  String rights_bundles_use() default "*";

  @AttributeDefinition(
      description = "The bundles that may turn Bluetooth on and off, pair and set policies")
  String rights_bundles_administer() default "*";

  @AttributeDefinition(description = "The bundles that may swap running profiles")
  String rights_bundles_install() default "*";

  @AttributeDefinition(description = "Milliseconds that BLE_TURNING_ON may take", min = "1")
  int timeout_ble_turning_on() default 4000;

  @AttributeDefinition(description = "Milliseconds that TURNING_ON may take", min = "1")
  int timeout_turning_on() default 4000;

  @AttributeDefinition(description = "Milliseconds that TURNING_OFF may take", min = "1")
  int timeout_turning_off() default 4000;

  @AttributeDefinition(description = "Milliseconds that BLE_TURNING_OFF may take", min = "1")
  int timeout_ble_turning_off() default 1000;

  @AttributeDefinition(
      description =
          "Milliseconds that one callback of a profile may take before the profile is failed",
      min = "1")
  int timeout_profile() default 4000;

  @AttributeDefinition(
      description =
          "Milliseconds that a profile's call to another bundle may take before it does without",
      min = "1")
  int timeout_service() default 1000;

  @AttributeDefinition(
      description = "Milliseconds that a chip driver may take to set the controller up",
      min = "1")
  int timeout_firmware() default 60_000;

  @AttributeDefinition(
      description =
          "How often a failed profile is restarted, after 1, 2, 4 s and so on, before it is left FAILED",
      min = "0",
      max = "100")
  int profile_restarts() default 3;
}

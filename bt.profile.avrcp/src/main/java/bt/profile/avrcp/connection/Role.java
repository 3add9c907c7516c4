package bt.profile.avrcp.connection;

/** One of the two profiles. They share each device's channel. */
public enum Role {
  /** The player's side. */
  TARGET,
  /** The car's side. */
  CONTROLLER
}

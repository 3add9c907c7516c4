package bt.deploy.store;

/** The services of JDK types through which the launcher reaches bt.deploy. */
public final class LauncherServices {
  /** The service property that tells them apart. */
  public static final String KEY = "bt.deploy.hook";

  /** A {@code Function<Bundle, Optional<String>>}: what is wrong with a bundle's components. */
  public static final String COMPONENTS = KEY + "=components";

  /** A {@code BooleanSupplier} that waits for the first adapter, and says whether it came. */
  public static final String ADAPTER = KEY + "=adapter";

  /** A {@code Runnable} that opens the drop folder. */
  public static final String DROP_FOLDER = KEY + "=drop-folder";

  private LauncherServices() {}
}

package bt.testkit;

import org.osgi.framework.Bundle;

/** Makes a bundle of a {@link VirtualStack} use its own classes, though the class path has them. */
final class OwnClasses extends ClassLoader {
  private final Bundle bundle;

  OwnClasses(Bundle bundle) {
    super(Bundle.class.getClassLoader());
    this.bundle = bundle;
  }

  @Override
  protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
    if (bundle.getEntry(name.replace('.', '/') + ".class") != null) {
      throw new ClassNotFoundException(name);
    }
    return super.loadClass(name, resolve);
  }
}

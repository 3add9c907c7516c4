package bt.testkit;

import java.util.AbstractMap;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.osgi.framework.Bundle;

/** Tells Felix where each bundle of a {@link VirtualStack} looks for a class first. */
final class ParentLoaders extends AbstractMap<Bundle, ClassLoader> {
  static final String PROPERTY = "felix.bootdelegation.classloaders";

  private final ClassLoader classPath = Bundle.class.getClassLoader();
  private final ConcurrentHashMap<Bundle, ClassLoader> others = new ConcurrentHashMap<>();

  /** Makes the bundle use its own classes, though the class path has some of their names. */
  void preferOwnClasses(Bundle bundle) {
    others.put(
        bundle,
        new ClassLoader(classPath) {
          @Override
          protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
            if (bundle.getEntry(name.replace('.', '/') + ".class") != null) {
              throw new ClassNotFoundException(name);
            }
            return super.loadClass(name, resolve);
          }
        });
  }

  @Override
  public ClassLoader get(Object bundle) {
    return others.getOrDefault(bundle, classPath);
  }

  @Override
  public Set<Entry<Bundle, ClassLoader>> entrySet() {
    return others.entrySet();
  }
}

package bt.itest.harness;

import bt.api.command.Invocation;
import java.io.IOException;
import java.lang.reflect.Method;
import java.util.ServiceLoader;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.InvocationInterceptor;
import org.junit.jupiter.api.extension.ReflectiveInvocationContext;
import org.junit.platform.commons.support.ReflectionSupport;
import org.ops4j.pax.exam.ExamSystem;
import org.ops4j.pax.exam.nat.internal.NativeTestContainer;
import org.ops4j.pax.exam.spi.DefaultExamSystem;
import org.osgi.framework.Bundle;
import org.osgi.framework.launch.FrameworkFactory;

/**
 * Runs each test, with its {@code @BeforeEach} and {@code @AfterEach} methods, inside a Pax Exam
 * probe bundle in a fresh Felix. Pax Exam itself has only a JUnit 4 runner. A class with a
 * {@code @BeforeAll} method has one Felix for all its tests.
 *
 * <p>The calls go to a twin of JUnit's test instance, loaded by the probe. So their parameters must
 * be of types that both sides share: the JDK's and JUnit's.
 */
final class PaxExamExtension implements InvocationInterceptor {
  static {
    Logger.getLogger("").setLevel(Level.WARNING);
  }

  private static final ExtensionContext.Namespace NAMESPACE =
      ExtensionContext.Namespace.create(PaxExamExtension.class);

  @Override
  public void interceptBeforeAllMethod(
      Invocation<Void> outside, ReflectiveInvocationContext<Method> call, ExtensionContext tests)
      throws Exception {
    callInside(outside, call, tests);
  }

  @Override
  public void interceptBeforeEachMethod(
      Invocation<Void> outside, ReflectiveInvocationContext<Method> call, ExtensionContext test)
      throws Exception {
    callInside(outside, call, test);
  }

  @Override
  public void interceptTestMethod(
      Invocation<Void> outside, ReflectiveInvocationContext<Method> call, ExtensionContext test)
      throws Exception {
    callInside(outside, call, test);
  }

  @Override
  public void interceptTestTemplateMethod(
      Invocation<Void> outside, ReflectiveInvocationContext<Method> call, ExtensionContext test)
      throws Exception {
    callInside(outside, call, test);
  }

  @Override
  public void interceptAfterEachMethod(
      Invocation<Void> outside, ReflectiveInvocationContext<Method> call, ExtensionContext test)
      throws Exception {
    callInside(outside, call, test);
  }

  @Override
  public void interceptAfterAllMethod(
      Invocation<Void> outside, ReflectiveInvocationContext<Method> call, ExtensionContext tests)
      throws Exception {
    callInside(outside, call, tests);
  }

  private static void callInside(
      Invocation<Void> outside, ReflectiveInvocationContext<Method> call, ExtensionContext test)
      throws Exception {
    outside.skip();
    ExtensionContext.Store store = test.getStore(NAMESPACE);
    Container container = store.get(Container.class, Container.class);
    if (container == null) {
      container = new Container();
      store.put(Container.class, container);
      container.start(test.getRequiredTestClass());
    }
    container.call(call.getExecutable(), call.getArguments().toArray());
  }

  /** A framework. JUnit closes it with the store of its test or class. */
  private static final class Container implements AutoCloseable {
    private final ExamSystem system;
    private final NativeTestContainer felix;
    private Bundle probe;
    private Object twin;

    Container() throws IOException {
      system = DefaultExamSystem.create(Provisioning.options());
      felix =
          new NativeTestContainer(
              system, ServiceLoader.load(FrameworkFactory.class).findFirst().orElseThrow());
    }

    void start(Class<?> testClass) throws Exception {
      felix.start();
      long id = felix.install(Provisioning.probe(system));
      probe = felix.getSystemBundle().getBundleContext().getBundle(id);
      twin = ReflectionSupport.newInstance(probe.loadClass(testClass.getName()));
    }

    void call(Method method, Object[] arguments) throws ReflectiveOperationException {
      if (twin == null) {
        return; // The start has failed the test, but JUnit still calls its @AfterEach methods.
      }
      Method inside =
          probe
              .loadClass(method.getDeclaringClass().getName())
              .getDeclaredMethod(method.getName(), method.getParameterTypes());
      ReflectionSupport.invokeMethod(inside, twin, arguments);
    }

    @Override
    public void close() {
      try {
        felix.stop();
      } finally {
        system.clear();
      }
    }
  }
}

package dev.malthus.pools.jmx;

import java.lang.management.ManagementFactory;
import java.lang.ref.WeakReference;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.ObjIntConsumer;
import java.util.regex.Pattern;
import javax.management.Attribute;
import javax.management.AttributeList;
import javax.management.AttributeNotFoundException;
import javax.management.DynamicMBean;
import javax.management.InstanceAlreadyExistsException;
import javax.management.InstanceNotFoundException;
import javax.management.InvalidAttributeValueException;
import javax.management.JMException;
import javax.management.MBeanAttributeInfo;
import javax.management.MBeanInfo;
import javax.management.MBeanRegistration;
import javax.management.MBeanServer;
import javax.management.ObjectName;
import javax.management.ReflectionException;

/**
 * The MBean of one executor or pool, its subject. If the subject is collected while registered, the
 * MBean leaves the server when it is next read or when any other is registered, so that a forgotten
 * registration does not keep a restarted application from using the name again.
 */
final class PoolBean<T> implements DynamicMBean, MBeanRegistration, CrJmx.Registration {
  /** Matches the characters that an object name allows only in a quoted value. */
  private static final Pattern SPECIAL = Pattern.compile("[,=:\"*?\\n]");

  /** The MBeans that are in the server, and that nobody has begun to unregister. */
  private static final Set<PoolBean<?>> REGISTERED = ConcurrentHashMap.newKeySet();

  private final WeakReference<T> subject;
  private final ObjectName name;
  private final Map<String, Figure<T>> figures = new LinkedHashMap<>();

  private PoolBean(T subject, ObjectName name, List<Figure<T>> figures) {
    this.subject = new WeakReference<>(subject);
    this.name = name;
    figures.forEach(figure -> this.figures.put(figure.name(), figure));
  }

  static <T> CrJmx.Registration register(
      T subject, String type, String name, List<Figure<T>> figures) {
    REGISTERED.stream().filter(bean -> bean.subject.refersTo(null)).forEach(PoolBean::close);
    String value = SPECIAL.matcher(name).find() ? ObjectName.quote(name) : name;
    String objectName = "dev.malthus:type=" + type + ",name=" + value;
    try {
      PoolBean<T> bean = new PoolBean<>(subject, new ObjectName(objectName), figures);
      ManagementFactory.getPlatformMBeanServer().registerMBean(bean, bean.name);
      return bean;
    } catch (InstanceAlreadyExistsException e) {
      throw new IllegalArgumentException(
          "name \"" + name + "\" is taken; close the registration of " + objectName + " first", e);
    } catch (JMException e) {
      throw new IllegalStateException("Could not register " + objectName, e);
    }
  }

  @Override
  public String objectName() {
    return name.toString();
  }

  @Override
  public void close() {
    // Once this MBean has left the server, its name may be another's, which must stay.
    if (!REGISTERED.remove(this)) {
      return;
    }
    try {
      ManagementFactory.getPlatformMBeanServer().unregisterMBean(name);
    } catch (InstanceNotFoundException e) {
      // A JMX client has unregistered it just now, with the same result.
    } catch (JMException e) {
      throw new IllegalStateException("Could not unregister " + name, e);
    }
  }

  // The server calls the next four methods, also when a JMX client unregisters the MBean.

  @Override
  public ObjectName preRegister(MBeanServer server, ObjectName name) {
    return name;
  }

  @Override
  public void postRegister(Boolean succeeded) {
    if (succeeded) {
      REGISTERED.add(this);
    }
  }

  @Override
  public void preDeregister() {
    REGISTERED.remove(this);
  }

  @Override
  public void postDeregister() {}

  @Override
  public Object getAttribute(String attribute) throws AttributeNotFoundException {
    return figure(attribute).reader().apply(subject());
  }

  @Override
  public void setAttribute(Attribute attribute)
      throws AttributeNotFoundException, InvalidAttributeValueException {
    ObjIntConsumer<T> writer = figure(attribute.getName()).writer();
    if (writer == null) {
      throw new AttributeNotFoundException(attribute.getName() + " is read-only");
    }
    if (!(attribute.getValue() instanceof Integer size)) {
      throw new InvalidAttributeValueException(
          attribute.getName() + " must be an Integer, but is " + attribute.getValue());
    }
    try {
      writer.accept(subject(), size);
    } catch (IllegalArgumentException e) {
      throw new InvalidAttributeValueException(e.getMessage());
    }
  }

  @Override
  public AttributeList getAttributes(String[] attributes) {
    AttributeList read = new AttributeList();
    for (String attribute : attributes) {
      Figure<T> figure = figures.get(attribute);
      if (figure != null) {
        read.add(new Attribute(attribute, figure.reader().apply(subject())));
      }
    }
    return read;
  }

  @Override
  public AttributeList setAttributes(AttributeList attributes) {
    AttributeList written = new AttributeList();
    for (Attribute attribute : attributes.asList()) {
      try {
        setAttribute(attribute);
        written.add(attribute);
      } catch (JMException e) {
        // JMX reports a failure here by leaving the attribute out of the result.
      }
    }
    return written;
  }

  @Override
  public Object invoke(String operation, Object[] arguments, String[] signature)
      throws ReflectionException {
    throw new ReflectionException(
        new NoSuchMethodException(operation), name + " has no operations");
  }

  @Override
  public MBeanInfo getMBeanInfo() {
    MBeanAttributeInfo[] attributes =
        figures.values().stream().map(PoolBean::describe).toArray(MBeanAttributeInfo[]::new);
    String description = "A Malthus " + name.getKeyProperty("type");
    return new MBeanInfo(PoolBean.class.getName(), description, attributes, null, null, null);
  }

  private static MBeanAttributeInfo describe(Figure<?> figure) {
    return new MBeanAttributeInfo(
        figure.name(),
        figure.type().getName(),
        figure.description(),
        /* isReadable= */ true,
        /* isWritable= */ figure.writer() != null,
        /* isIs= */ false);
  }

  private Figure<T> figure(String attribute) throws AttributeNotFoundException {
    Figure<T> figure = figures.get(attribute);
    if (figure == null) {
      throw new AttributeNotFoundException(name + " has no attribute " + attribute);
    }
    return figure;
  }

  private T subject() {
    T alive = subject.get();
    if (alive == null) {
      close();
      throw new IllegalStateException("The subject of " + name + " has been garbage collected");
    }
    return alive;
  }
}

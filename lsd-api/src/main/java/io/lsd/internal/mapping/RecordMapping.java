package io.lsd.internal.mapping;

import io.lsd.api.Value;
import io.lsd.internal.data.EncodedValue;
import java.lang.reflect.Constructor;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A Java record as a record with a field for each component, except an empty {@link Optional}. */
final class RecordMapping implements Mapping {
  /** If it is optional, the mapping is that of the content. */
  record Component(String name, Method accessor, Mapping mapping, boolean optional) {}

  private final Constructor<?> constructor;
  private volatile List<Component> components = List.of();

  RecordMapping(Constructor<?> constructor) {
    this.constructor = constructor;
  }

  /** Completes the mapping before its first use. The components may refer back to it. */
  void define(List<Component> all) {
    components = List.copyOf(all);
  }

  @Override
  public EncodedValue store(@Nullable Object source, Place place) {
    Object record = place.expect(constructor.getDeclaringClass(), source);
    FieldCollector fields = new FieldCollector(place);
    for (Component component : components) {
      Place field = place.field(component.name());
      Object content = get(component, record, field);
      if (component.optional()) {
        Optional<?> optional = field.expect(Optional.class, content);
        content = optional.orElse(null);
      }
      if (content != null || !component.optional()) {
        fields.put(component.name(), component.mapping().store(content, field));
      }
    }
    return fields.toRecord();
  }

  private static @Nullable Object get(Component component, Object record, Place field) {
    try {
      return component.accessor().invoke(record);
    } catch (ReflectiveOperationException e) {
      throw failure(e, cause -> field.cannotStore("its accessor threw " + cause));
    }
  }

  @Override
  public Object load(Value value, Place place) {
    Map<String, Value> fields = place.reading(value::asRecord);
    Object[] arguments = new Object[components.size()];
    for (int i = 0; i < arguments.length; i++) {
      Component component = components.get(i);
      arguments[i] = argument(component, fields.get(component.name()), place);
    }
    try {
      return constructor.newInstance(arguments);
    } catch (ReflectiveOperationException e) {
      throw failure(e, cause -> place.cannotRead("its constructor threw " + cause));
    }
  }

  private static Object argument(Component component, @Nullable Value stored, Place place) {
    Place field = place.field(component.name());
    if (stored != null) {
      Object content = component.mapping().load(stored, field);
      return component.optional() ? Optional.of(content) : content;
    } else if (component.optional()) {
      return Optional.empty();
    }
    throw field.cannotRead(
        "the field is absent; a component that may be missing must be an Optional");
  }

  /** Wraps what the record's own code threw, unless that is an {@link Error}. */
  private static RuntimeException failure(
      ReflectiveOperationException thrown, Function<Throwable, RuntimeException> wrap) {
    Throwable cause =
        thrown instanceof InvocationTargetException own ? own.getTargetException() : thrown;
    if (cause instanceof Error error) {
      throw error;
    }
    RuntimeException failure = wrap.apply(cause);
    failure.initCause(cause);
    return failure;
  }
}

package io.lsd.internal.mapping;

import io.lsd.api.Limits;
import io.lsd.api.Value;
import java.lang.reflect.AccessibleObject;
import java.lang.reflect.Constructor;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.lang.reflect.TypeVariable;
import java.lang.reflect.WildcardType;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Builds the mapping of a record from its declaration and all those that it refers to. So a type
 * that cannot be stored is refused on first use, and not only once some object has it filled in.
 */
final class Declarations {
  private record Instance(Class<?> type, List<Mapping> arguments) {}

  /** Includes those that are being built, so that a record may refer to itself. */
  private final Map<Instance, RecordMapping> records = new HashMap<>();

  private int genericRecordsOpen;

  Mapping mapping(Class<?> type, Place place) {
    return mapping(type, Map.of(), place);
  }

  private Mapping mapping(Type type, Map<Type, Mapping> variables, Place place) {
    if (type instanceof Class<?> plain) {
      return plain.isRecord() ? record(plain, List.of(), place) : simple(plain, place);
    } else if (type instanceof ParameterizedType generic) {
      return parameterized(generic, variables, place);
    } else if (type instanceof WildcardType wildcard) {
      return mapping(wildcard.getUpperBounds()[0], variables, place);
    }
    Mapping argument = variables.get(type);
    if (argument != null) {
      return argument;
    }
    throw type instanceof TypeVariable
        ? place.unsupported(
            "nothing says what "
                + type
                + " is; use a generic record as a component, with its type arguments")
        : unknown(type, place);
  }

  /** The mapping of a class that refers to no others. */
  static Mapping simple(Class<?> type, Place place) {
    if (type == Value.class) {
      return new ValueMapping();
    }
    Mapping scalar = Scalars.of(type);
    if (scalar == null) {
      throw unknown(type, place);
    }
    return scalar;
  }

  private Mapping parameterized(ParameterizedType type, Map<Type, Mapping> variables, Place place) {
    Class<?> raw = (Class<?>) type.getRawType();
    Type[] arguments = type.getActualTypeArguments();
    if (raw == List.class) {
      return new ListMapping(mapping(arguments[0], variables, place));
    } else if (raw == Map.class) {
      if (arguments[0] != String.class && !Scalars.isString(variables.get(arguments[0]))) {
        throw place.unsupported("a map's keys must be strings, not " + arguments[0].getTypeName());
      }
      return new MapMapping(mapping(arguments[1], variables, place));
    } else if (!raw.isRecord()) {
      throw unknown(raw, place);
    }
    // A record such as R<T>(List<R<List<T>>> more) names ever new types.
    if (++genericRecordsOpen > Limits.NESTING_DEPTH) {
      throw place.unsupported("its generic records nest without end");
    }
    List<Mapping> given = Arrays.stream(arguments).map(a -> mapping(a, variables, place)).toList();
    Mapping mapping = record(raw, given, place);
    genericRecordsOpen--;
    return mapping;
  }

  private Mapping record(Class<?> type, List<Mapping> arguments, Place place) {
    Instance instance = new Instance(type, arguments);
    RecordMapping known = records.get(instance);
    if (known != null) {
      return known;
    }
    RecordMapping mapping = new RecordMapping(accessible(constructor(type), type, place));
    records.put(instance, mapping);
    Map<Type, Mapping> variables = new HashMap<>();
    for (int i = 0; i < arguments.size(); i++) {
      variables.put(type.getTypeParameters()[i], arguments.get(i));
    }
    List<RecordMapping.Component> components = new ArrayList<>();
    for (RecordComponent component : type.getRecordComponents()) {
      components.add(component(component, variables, place.field(component.getName())));
    }
    mapping.define(components);
    return mapping;
  }

  private RecordMapping.Component component(
      RecordComponent component, Map<Type, Mapping> variables, Place place) {
    Type type = component.getGenericType();
    boolean optional = component.getType() == Optional.class;
    if (optional && type instanceof ParameterizedType generic) {
      type = generic.getActualTypeArguments()[0];
    }
    return new RecordMapping.Component(
        component.getName(),
        accessible(component.getAccessor(), component.getDeclaringRecord(), place),
        mapping(type, variables, place),
        optional);
  }

  private static Constructor<?> constructor(Class<?> type) {
    try {
      return type.getDeclaredConstructor(
          Arrays.stream(type.getRecordComponents())
              .map(RecordComponent::getType)
              .toArray(Class<?>[]::new));
    } catch (NoSuchMethodException e) {
      throw new IllegalStateException(type + " has no canonical constructor", e);
    }
  }

  private static <T extends AccessibleObject> T accessible(T member, Class<?> type, Place place) {
    if (!member.trySetAccessible()) {
      throw place.unsupported(
          type.getModule() + " must open the package " + type.getPackageName() + " to io.lsd.api");
    }
    return member;
  }

  private static IllegalArgumentException unknown(Type type, Place place) {
    String advice = "Value.from lists those that have one";
    if (type == Optional.class) {
      advice = "only a record's component can be an Optional, and it needs a type argument";
    } else if (type == List.class || type == Map.class) {
      advice = "give it type arguments";
    }
    return place.unsupported("the type " + type.getTypeName() + " has no stored form; " + advice);
  }
}

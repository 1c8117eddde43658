package io.lsd.tools.backup;

import io.lsd.api.Entry;
import io.lsd.api.Group;
import io.lsd.api.Key;
import io.lsd.api.Value;
import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import java.util.UUID;

/** A file of the first format version, which every later release must import. Never edit it. */
final class VersionOne {
  static final String TEXT =
      """
      {"format":"lsd-export","version":1}
      {"key":["big",{"$integer":"9007199254740993"}],"value":[true,"é\\n",{"$bytes":"AP8="}]}
      {"key":["user",{"$uuid":"00000000-0000-0001-0000-000000000002"}],"value":{"$$ref":1}}
      {"group":["shop",7],"key":["price"],"value":{"$decimal":"19.90"}}
      {"slot":3,"key":[],"value":-5}
      {"entries":4,"sha256":"c6bc0d5d5eb3a7cf808f6540e47241a07e2681e86c75c7382f9a5d9dbc8f7997"}
      """;

  static final List<Entry> ENTRIES =
      List.of(
          new Entry(
              Key.of("big", 9007199254740993L),
              Value.list(List.of(true, "é\n", new byte[] {0, -1}))),
          new Entry(Key.of("user", new UUID(1, 2)), Value.record(Map.of("$ref", 1))),
          new Entry(Group.of("shop", 7).key("price"), Value.of(new BigDecimal("19.90"))),
          new Entry(Group.pinned(3).key(), Value.of(-5)));

  private VersionOne() {}
}

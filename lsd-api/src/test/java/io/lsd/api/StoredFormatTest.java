package io.lsd.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.lsd.internal.data.EncodedKey;
import io.lsd.internal.data.EncodedValue;
import io.lsd.internal.data.MalformedException;
import io.lsd.internal.expr.Futures;
import io.lsd.internal.expr.Program;
import io.lsd.internal.expr.ProgramBuilder;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Data directories hold these bytes in these slots. A change here needs a new format version. */
class StoredFormatTest {
  @Test
  void keysKeepTheirBytes() {
    assertThat(hex(Key.of())).isEqualTo("01");
    assertThat(hex(Key.of("a\0", new byte[] {0, -1})))
        .isEqualTo("01" + "206100ff00" + "1000ffff00");
    assertThat(hex(Key.of(0, 1, 255, 256))).isEqualTo("01" + "38" + "3901" + "39ff" + "3a0100");
    assertThat(hex(Key.of(-1, -256, -257))).isEqualTo("01" + "37ff" + "3700" + "36feff");
    assertThat(hex(Key.of(Long.MIN_VALUE, Long.MAX_VALUE)))
        .isEqualTo("01" + "308000000000000000" + "407fffffffffffffff");
    assertThat(hex(Key.of(new UUID(1, 2))))
        .isEqualTo("0150" + "0000000000000001" + "0000000000000002");
    assertThat(hex(Group.of("shop", 7).key("a")))
        .isEqualTo("02" + "2073686f7000" + "3907" + "01" + "206100");
    assertThat(hex(Group.pinned(258).key(1))).isEqualTo("030102" + "3901");
  }

  @Test
  void valuesKeepTheirBytes() {
    assertThat(hex(Value.of(true))).isEqualTo("0101");
    assertThat(hex(Value.of(-2))).isEqualTo("02fffffffffffffffe");
    assertThat(hex(Value.of(new BigDecimal("-1.29")))).isEqualTo("03" + "0002" + "ff7f");
    assertThat(hex(Value.of("\u00e9"))).isEqualTo("04c3a9");
    assertThat(hex(Value.of(new byte[] {0}))).isEqualTo("0500");
    assertThat(hex(Value.list(List.of(false, "")))).isEqualTo("06" + "020100" + "0104");
    assertThat(hex(Value.record(Map.of("b", true, "a", ""))))
        .isEqualTo("07" + "0161" + "0104" + "0162" + "020101");
    assertThat(hex(Value.list(List.of(new byte[127])))).startsWith("06" + "8001" + "05");
  }

  @Test
  void theExtendedOperatorsKeepTheirCodes() {
    LazyValue value = LazyValue.of(Value.of(true));
    ProgramBuilder builder = new ProgramBuilder(Map.of());
    builder.add(Futures.expr(value.without("").at(0).toDecimal().toText()));

    assertThat(HexFormat.of().formatHex(builder.build().code()))
        .isEqualTo(
            "00020101"
                + "000104"
                + "280001"
                + "0009020000000000000000"
                + "290203"
                + "2a04"
                + "2b05");
  }

  @Test
  void keysKeepTheirSlots() {
    assertThat(slot(Key.of("a"))).isEqualTo(1151);
    assertThat(slot(Key.of("a", 1))).isEqualTo(72);
    assertThat(slot(Group.of("shop", 7).key("a"))).isEqualTo(2839);
    assertThat(slot(Group.of("shop", 7).key("b", 2))).isEqualTo(2839);
    assertThat(Group.of("shop", 7).slot()).isEqualTo(2839);
    assertThat(slot(Group.pinned(4095).key("a"))).isEqualTo(4095);
  }

  @Test
  void pinnedSlotsGoRoundThePartitions() {
    assertThat(
            IntStream.range(0, 5).map(slot -> ((EncodedKey) Group.pinned(slot).key()).partition(3)))
        .containsExactly(0, 1, 2, 0, 1);
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 3, 4, 8})
  void consecutiveKeysSpreadEvenly(int partitions) {
    int[] counts = new int[partitions];
    for (int i = 0; i < 1000 * partitions; i++) {
      counts[((EncodedKey) Key.of("order", i)).partition(partitions)]++;
    }

    assertThat(Arrays.stream(counts)).allSatisfy(count -> assertThat(count).isBetween(850, 1150));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "00",
        "04",
        "012061",
        "013900",
        "013a00ff",
        "0136ffff",
        "0120c300",
        "01ff",
        "0238",
        "031000"
      })
  void bytesThatNoKeyEncodesToAreRefused(String hex) {
    assertThatThrownBy(() -> EncodedKey.decode(HexFormat.of().parseHex(hex)))
        .isInstanceOf(MalformedException.class);
  }

  @ParameterizedTest
  @ValueSource(strings = {"0f0000", "0100", "ff", "000205", "00020102"})
  void programsThatReferToNothingOrEndEarlyAreRefused(String hex) {
    assertThatThrownBy(() -> Program.decode(HexFormat.of().parseHex(hex), List.of()))
        .isInstanceOf(MalformedException.class);
  }

  private static int slot(Key key) {
    return ((EncodedKey) key).partition(4096);
  }

  private static String hex(Key key) {
    return HexFormat.of().formatHex(((EncodedKey) key).bytes());
  }

  private static String hex(Value value) {
    return HexFormat.of().formatHex(((EncodedValue) value).bytes());
  }
}

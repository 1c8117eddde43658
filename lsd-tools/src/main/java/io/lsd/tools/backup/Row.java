package io.lsd.tools.backup;

import io.lsd.api.Entry;
import io.lsd.cc.Directive;
import org.jspecify.annotations.Nullable;

/** An entry of a file, its expiry, the number of its line, and that line's length. */
public record Row(Entry entry, Directive.@Nullable Expire expiry, long line, int chars) {}

/**
 * What two-phase commit and exactly-once keep on disk, and its encoding, which is part of the
 * stored format. A record's name begins with a letter for its kind.
 */
@NullMarked
package io.lsd.twopc.records;

import org.jspecify.annotations.NullMarked;

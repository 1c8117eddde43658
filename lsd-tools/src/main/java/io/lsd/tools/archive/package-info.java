/**
 * A backup directory: bases, and the history that goes on from them. {@code Backup} writes one, and
 * {@code Restore} gives its state at a moment. The format is in docs/backup.md.
 */
@NullMarked
package io.lsd.tools.archive;

import org.jspecify.annotations.NullMarked;

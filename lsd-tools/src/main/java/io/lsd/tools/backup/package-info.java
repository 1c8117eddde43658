/** Export and import: backup, restore, and moving data to a cluster of another size. */
@NullMarked
package io.lsd.tools.backup;

import org.jspecify.annotations.NullMarked;

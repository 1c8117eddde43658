/** Tables as spreadsheets save and open them: CSV in and out. */
@NullMarked
package io.lsd.tools.csv;

import org.jspecify.annotations.NullMarked;

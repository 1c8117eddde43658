/** Reads certificates and keys from PEM files, and again when the files change. */
@NullMarked
package io.lsd.client.pem;

import org.jspecify.annotations.NullMarked;

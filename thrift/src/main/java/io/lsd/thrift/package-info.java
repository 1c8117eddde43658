/**
 * The mapping between our messages and the types generated from the IDL. Decoding validates, and
 * throws {@code MalformedException} or {@code LimitExceededException}.
 */
@NullMarked
package io.lsd.thrift;

import org.jspecify.annotations.NullMarked;

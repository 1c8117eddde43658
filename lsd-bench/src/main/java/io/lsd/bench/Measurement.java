package io.lsd.bench;

import java.util.Map;

/** The result of one run, in all and for each transaction type in the workload's order. */
public record Measurement(Load load, Figures total, Map<String, Figures> types) {}

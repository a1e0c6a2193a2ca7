package org.koopman.ask.internal.neighborhood;
final class Leaps { Leaps(Patch p) {} long bytes() { return 0; } }

/**
 * The first value of a field that will hold fractions, in a class on a hot path. V8 lays out a field that starts at 0
 * for integers; the first fraction then discards the layout, and all code that uses it checks it from then on.
 * It adds and compares like 0.
 */
export const REAL_ZERO = -0;

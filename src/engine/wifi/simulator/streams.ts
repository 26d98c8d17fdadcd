/** The key, after the seed and the run, that sets each use of random numbers apart. */
export const STREAMS = { backoff: 0, noise: 1, traffic: 2 };

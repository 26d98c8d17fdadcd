import fc from 'fast-check';

fc.configureGlobal({ seed: 80211, numRuns: 50 });

export const EXIT = { ok: 0, failedExpectation: 1, badInput: 2, interrupted: 130 } as const;

/** Ends a command whose messages have been printed. For a message and status 2, throw a ModelError. */
export class Exit extends Error {
  constructor(readonly status: number) {
    super(`Exit status ${status}`);
  }
}

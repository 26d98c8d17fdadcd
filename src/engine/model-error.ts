/** A refusal written for the user: input past a limit, a model outside its assumptions, a solver that did not converge. */
export class ModelError extends Error {
  override readonly name = 'ModelError';
}

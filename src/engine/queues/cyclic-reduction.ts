import { MatrixSeries } from '../numerics/matrix-series.js';
import { TransientChain } from '../numerics/transient-chain.js';

/** The chance of a jump below which it is dropped. */
const NEGLIGIBLE_JUMP = 1e-22;
/** Each step halves the levels, so this allows for queues of 10³⁰ frames. */
const MOST_STEPS = 100;

/** Multiplications that may still be made. */
interface Budget {
  left: number;
}

/**
 * The G matrix by Bini and Meini's cyclic reduction, or nothing if that takes more than `work` multiplications. Each
 * step censors every other level, and the error is squared once the levels left are further apart than the queue is
 * long. It is written without subtraction, so neither a load close to 1 nor slow phases cost digits.
 */
export function cyclicReduction(repeating: MatrixSeries, work: number): MatrixSeries | undefined {
  const budget = { left: work };
  let blocks = repeating.resized(Math.max(repeating.length, 3));
  // The moves from the lowest level: term k rises by k levels.
  let lowest = blocks.slice(1);
  const fall = repeating.term(0);
  for (let step = 0; step < MOST_STEPS; step++) {
    const rises = lowest.slice(1).total().rowSums();
    const stay = sojourn(lowest, fall.rowSums().add(rises));
    if (stay.times(rises).norms()[0] < NEGLIGIBLE_JUMP) return stay.times(fall).normalize();
    const [odd, even] = byParity(jumpsBetweenLevels(blocks));
    const back = returns(odd, even, budget);
    if (!back) return undefined;
    blocks = product(odd, back, NEGLIGIBLE_JUMP).plus(MatrixSeries.concat([fall.scaled(0), even]));
    const [lowestEven, lowestOdd] = byParity(lowest);
    lowest = trimmed(product(lowestOdd, back, 0).plus(lowestEven), stay, 2);
  }
  return undefined;
}

/** The same chain, watched only when its level changes. Its blocks hold probabilities. */
export function jumpsBetweenLevels(blocks: MatrixSeries): MatrixSeries {
  const changes = blocks.resized(Math.max(blocks.length, 3));
  changes.term(1).data.fill(0);
  const stay = sojourn(blocks.term(1), changes.total().rowSums());
  return trimmed(stay.times(changes), MatrixSeries.identity(blocks.rows), 3);
}

/** The time spent in each phase of a level, whose own moves are the first term, until one of the exits is taken. */
function sojourn(moves: MatrixSeries, exits: MatrixSeries): MatrixSeries {
  return MatrixSeries.from([new TransientChain(moves.toRows(), exits.data).inverse()]);
}

/** The terms 0, 2, 4, … and the terms 1, 3, 5, … */
function byParity(series: MatrixSeries): MatrixSeries[] {
  const terms = Array.from({ length: series.length }, (_, k) => series.term(k));
  return [0, 1].map((parity) => MatrixSeries.concat(terms.filter((_, k) => k % 2 === parity)));
}

/** (I − even(z))⁻¹·odd(z): where a chain on a censored level next stands on a level that is kept. */
function returns(odd: MatrixSeries, even: MatrixSeries, budget: Budget): MatrixSeries | undefined {
  const terms: MatrixSeries[] = [];
  const norms: number[] = [];
  const evenNorms = even.norms();
  for (let k = 0, lastSeen = 0; k < Math.max(odd.length, lastSeen + even.length); k++) {
    const term = k < odd.length ? odd.term(k).resized(1) : new MatrixSeries(1, odd.rows, odd.rows);
    for (let l = 1; l <= Math.min(k, even.length - 1); l++) {
      if (evenNorms[l] * norms[k - l] <= NEGLIGIBLE_JUMP) continue;
      term.addProduct(0, even, l, terms[k - l], 0);
      // The step's two other products are as large as this one.
      budget.left -= 3 * (odd.rows + 2) ** 3;
    }
    if (budget.left < 0) return undefined;
    terms.push(term);
    norms.push(term.norms()[0]);
    if (norms[k] > NEGLIGIBLE_JUMP) lastSeen = k;
  }
  return MatrixSeries.concat(terms).normalize();
}

/** a·b, without the products of two terms that are no larger than `negligible`. */
function product(a: MatrixSeries, b: MatrixSeries, negligible: number): MatrixSeries {
  const result = new MatrixSeries(a.length + b.length - 1, a.rows, a.rows);
  const bNorms = b.norms();
  a.norms().forEach((norm, k) => {
    for (let l = 0; l < b.length; l++) if (norm * bNorms[l] > negligible) result.addProduct(k + l, a, k, b, l);
  });
  return result;
}

/** Without the last terms that are negligible once multiplied by `stay`, which makes them probabilities. */
function trimmed(series: MatrixSeries, stay: MatrixSeries, fewestTerms: number): MatrixSeries {
  const chances = stay.times(series.rowSums()).norms();
  return series.resized(Math.max(chances.findLastIndex((chance) => chance > NEGLIGIBLE_JUMP) + 1, fewestTerms));
}

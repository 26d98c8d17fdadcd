import { InvalidArgumentError } from 'commander';
import { sameDimension } from '../../language-server/catalogue/dimensions.js';
import { unitNamed } from '../../language-server/catalogue/units.js';

const LARGEST = 1e9;

/** Parses a positive number, such as `10ms` or `30000/1001`, into `usual` units. A number with no unit is in those. */
export function amountIn(usual: string, example: string, least = 1e-9): (text: string) => number {
  return (text) => {
    const [, number, divisor = '1', name] = /^\s*([\d.]+(?:e[+-]?\d+)?)(?:\/([\d.]+))?\s*(\S*)\s*$/i.exec(text) ?? [];
    const [unit, base] = [unitNamed(name || usual), unitNamed(usual)];
    const scale = unit && base && sameDimension(unit.dimension, base.dimension) ? unit.size / base.size : NaN;
    const value = (Number(number) / Number(divisor)) * scale;
    if (value >= least && value <= LARGEST) return value;
    throw new InvalidArgumentError(`It must be above 0, as in '${example}'.`);
  };
}

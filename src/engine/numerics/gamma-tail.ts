const PRECISION = 1e-10;
/** From here on, three terms of Stirling's series are good to 3e-10. */
const STIRLING_FROM = 8;

/** P(X > x) for a gamma variable with this shape and scale 1: the regularized upper incomplete gamma function. */
export function gammaTail(shape: number, x: number): number {
  if (x <= 0) return 1;
  const density = Math.exp(shape * Math.log(x) - x - logGamma(shape));
  if (density === 0) return x < shape ? 1 : 0;
  return x < shape + 1 ? 1 - density * lowerSeries(shape, x) : density * upperFraction(shape, x);
}

/** Abramowitz and Stegun (6.5.29). */
function lowerSeries(shape: number, x: number): number {
  let total = 0;
  for (let n = 1, term = 1 / shape; term > PRECISION * total; n++) {
    total += term;
    term *= x / (shape + n);
  }
  return total;
}

/** The even part of Legendre's continued fraction, Abramowitz and Stegun (6.5.31), by the ratios of its convergents. */
function upperFraction(shape: number, x: number): number {
  let numerators = Infinity;
  let denominators = 1 / (x + 1 - shape);
  let value = denominators;
  for (let n = 1, change = 0; Math.abs(change - 1) > PRECISION; n++) {
    const a = n * (shape - n);
    const b = x + 2 * n + 1 - shape;
    numerators = b + a / numerators;
    denominators = 1 / (b + a * denominators);
    value *= change = numerators * denominators;
  }
  return value;
}

/** Stirling's series, after Γ(z + 1) = z·Γ(z) has raised a small argument. */
export function logGamma(z: number): number {
  let product = 1;
  for (; z < STIRLING_FROM; z++) product *= z;
  const correction = (1 / 12 - (1 / 360 - 1 / (1260 * z * z)) / (z * z)) / z;
  return (z - 0.5) * Math.log(z) - z + Math.log(2 * Math.PI) / 2 + correction - Math.log(product);
}

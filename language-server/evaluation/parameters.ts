import type { Prepared } from '../prepare.js';
import { aboutDimension } from '../catalogue/dimensions.js';
import { withoutRoundOff } from '../catalogue/functions.js';
import { unitNamed } from '../catalogue/units.js';
import { placeOf } from '../compile/problem.js';
import { attempt, variedNames } from '../features/meaning.js';
import type { ParameterInfo } from '../requests/protocol.js';

/** The parameters that a slider can move: those that hold a finite number in a unit that can be written. */
export function parametersOf({ evaluator }: Prepared): ParameterInfo[] {
  const { environment, scenario } = evaluator.context;
  return environment.visible(scenario).flatMap((param): ParameterInfo[] => {
    const declared = param.$type === 'Param' && attempt(() => evaluator.evaluate(param.value));
    if (!declared || declared.type !== 'number' || !Number.isFinite(declared.value)) return [];
    const { si, usual } = aboutDimension(declared.dimension);
    const unit = declared.literal?.unit ?? usual[0] ?? '';
    if (si && !unit) return [];
    const varies = scenario.studies.filter((study) => variedNames(study).includes(param.name));
    return [
      {
        name: param.name,
        value: withoutRoundOff(declared.value / (unit ? (unitNamed(unit)?.size ?? 1) : 1)),
        unit,
        variedBy: varies.map(({ name }) => name),
        range: param.$container === scenario ? placeOf(param.value).range : undefined,
      },
    ];
  });
}

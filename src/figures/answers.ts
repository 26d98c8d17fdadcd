import type { Answer, StudyResult } from '../study/results.js';
import { sweptAxes } from '../study/study.js';
import { searchedAxes } from './figures.js';
import { formatEstimate, formatParam, formatPlace } from './format.js';
import type { StudyView, TableEntry } from './model.js';

/** What a study's search found: a line for each point of its sweeps and each method. */
export function searchView(study: StudyResult): StudyView['search'] {
  const { search, answers = [], metrics } = study;
  const over = searchedAxes(study);
  const parameters = over.map(({ name }) => name);
  if (!search) return over.length > 0 ? { text: '', parameters } : undefined;
  const swept = sweptAxes(study);
  const { objective } = search;
  const unit = metrics.find(({ name }) => name === objective?.metric)?.unit ?? '';
  const remarkOn = ({ tiedWith, note = '' }: Answer): string =>
    tiedWith && !note ? `It cannot be told apart from ${formatPlace(tiedWith, over)}.` : note;
  const hasRemarks = answers.some((answer) => remarkOn(answer) !== '');
  const rows = answers.map((answer): TableEntry[] => {
    const { params, method, best, value, ci95 } = answer;
    const cell = (found: Answer['params'][string] | undefined, si: string): TableEntry =>
      found === undefined
        ? { text: 'none' }
        : { text: formatParam(found, si), order: typeof found === 'number' ? found : undefined };
    return [
      ...swept.map((axis) => cell(params[axis.name], axis.unit)),
      { text: method },
      ...over.map((axis) => ({ ...cell(best?.[axis.name], axis.unit), strong: true })),
      ...(objective ? [{ text: value === undefined ? '' : formatEstimate(value, unit, ci95), order: value }] : []),
      ...(hasRemarks ? [{ text: remarkOn(answer).replaceAll('`', ''), wraps: true }] : []),
    ];
  });
  const columns = [
    ...swept.map(({ name }) => name),
    'Method',
    ...parameters,
    ...(objective ? [[objective.subject, objective.metric].filter(Boolean).join('.')] : []),
    ...(hasRemarks ? ['Note'] : []),
  ];
  return { text: search.text, parameters, answers: rows.length > 0 ? { columns, rows, omitted: 0 } : undefined };
}

import { html, nothing, type TemplateResult } from 'lit-html';
import type { TableEntry, Table } from '../../src/figures/model.js';
import { prefer, preferences, type TablePreferences } from '../host.js';
import { button, valueOf } from './controls.js';

const PAGE = 50;
const FILTERED_FROM = 15;

export function table(key: string, { columns, rows, omitted }: Table): TemplateResult {
  const chosen = preferences.tables[key] ?? {};
  const change = (changes: TablePreferences): void => prefer(preferences.tables, key, { ...chosen, ...changes });
  const { sort, filter = '', rows: limit = PAGE } = chosen;
  const shown = sorted(matching(rows, filter), columns.indexOf(sort?.column ?? ''), sort?.descending ?? false);
  const alignments = columns.map((_, index) => (rows.some((row) => row[index].order !== undefined) ? 'number' : ''));

  const heading = (column: string, index: number): TemplateResult => {
    const order = sort?.column !== column ? nothing : sort.descending ? 'descending' : 'ascending';
    const onClick = (): void => change({ sort: { column, descending: order === 'ascending' } });
    return html`<th scope="col" class=${alignments[index]} aria-sort=${order}>
      <button @click=${onClick}>${column}</button>
    </th>`;
  };
  const cell = ({ text, note, flagged, strong, wraps }: TableEntry, index: number): TemplateResult =>
    html`<td
      class="${alignments[index]} ${flagged ? 'flagged' : ''} ${strong ? 'strong' : ''} ${wraps ? 'wraps' : ''}"
      title=${note ?? nothing}
    >
      ${text}
    </td>`;
  const search = html`<input
    type="search"
    placeholder="Filter, such as delay"
    aria-label="Filter the table"
    .value=${filter}
    @input=${(event: Event) => change({ filter: valueOf(event) })}
  />`;
  const more = button({
    text: `Show more (${shown.length - limit} left)`,
    title: 'Show more rows',
    onClick: () => change({ rows: 4 * limit }),
  });
  return html`
    ${rows.length > FILTERED_FROM || filter ? search : nothing}
    <div class="scroller">
      <table>
        <thead>
          <tr>
            ${columns.map(heading)}
          </tr>
        </thead>
        <tbody>
          ${shown.slice(0, limit).map(
            (row) =>
              html`<tr>
                ${row.map(cell)}
              </tr>`,
          )}
        </tbody>
      </table>
    </div>
    ${shown.length > limit ? more : nothing}
    ${omitted ? html`<p class="muted">${omitted} more rows are in the CSV and JSON exports.</p>` : nothing}
  `;
}

function matching(rows: TableEntry[][], filter: string): TableEntry[][] {
  const words = filter.toLowerCase().split(/\s+/).filter(Boolean);
  return rows.filter((row) => words.every((word) => row.some(({ text }) => text.toLowerCase().includes(word))));
}

/** Cells with no number come last, whichever the direction. */
function sorted(rows: TableEntry[][], column: number, descending: boolean): TableEntry[][] {
  if (column < 0) return rows;
  const sign = descending ? -1 : 1;
  return rows.toSorted(({ [column]: a }, { [column]: b }) => {
    if (a.order !== undefined && b.order !== undefined) return sign * (a.order - b.order);
    if (a.order !== b.order) return a.order === undefined ? 1 : -1;
    return sign * a.text.localeCompare(b.text, 'en', { numeric: true });
  });
}

import { readFileSync } from 'node:fs';
import { FUNCTIONS } from '../../language-server/catalogue/functions.js';
import { KINDS } from '../../language-server/catalogue/index.js';
import { SUBJECT_TYPES } from '../../src/study/subjects/index.js';
import { wlan } from './cli.js';

function commandLine() {
  const commands = [...wlan(['--help']).stdout.matchAll(/^ {2}([a-z]+) \[options\]/gm)].map(([, name]) => name);
  return commands.flatMap((command) => [
    `wlan ${command}`,
    ...[...wlan(['help', command]).stdout.matchAll(/^ {2}(?:(-\w), )?(--[\w-]+)/gm)].flatMap(([, ...flags]) =>
      flags.filter(Boolean).map((flag) => `wlan ${command} ${flag}`),
    ),
  ]);
}

function editor() {
  const { commands, configuration } = JSON.parse(readFileSync('package.json', 'utf8')).contributes;
  return [
    ...commands.map(({ command }) => `command ${command}`),
    ...Object.entries(configuration.properties).flatMap(([name, setting]) => [
      `setting ${name} = ${setting.default}`,
      ...(setting.enum ?? []).map((choice) => `setting ${name} takes ${choice}`),
    ]),
  ];
}

const isPlain = (value: unknown) => ['number', 'string', 'boolean'].includes(typeof value);

function kindLines({ category, name, properties, members = [] }, place = '') {
  const own = `${place}${category.name} ${name}`;
  return [
    own,
    ...Object.entries(properties).flatMap(([property, { fallback, required }]) => [
      `${own} takes ${property}`,
      ...(required ? [] : [`${own} may omit ${property}${isPlain(fallback) ? `, which is ${fallback}` : ''}`]),
    ]),
    ...members.flatMap((member) => kindLines(member, `${own} > `)),
  ];
}

function subjects() {
  return SUBJECT_TYPES.flatMap(({ name, metrics, methods, charts = [] }) => [
    ...metrics.map((metric) => `${name} has ${metric.name} in "${metric.unit}"`),
    ...charts.map(({ title }) => `${name} plots ${title}`),
    ...methods.flatMap((method) => [
      `${name} by ${method.name}`,
      ...Object.entries(method.options ?? {}).flatMap(([option, { choices }]) =>
        choices.map(
          (choice, i) => `${name} by ${method.name}: ${option} ${i === 0 ? 'defaults to' : 'takes'} ${choice}`,
        ),
      ),
    ]),
  ]);
}

/** All that users write against, a fact a line. */
export function publicInterface(): string[] {
  const language = [
    ...KINDS.flatMap((kind) => kindLines(kind)),
    ...[...FUNCTIONS.keys()].map((name) => `function ${name}`),
  ];
  return [...commandLine(), ...editor(), ...language, ...subjects()];
}

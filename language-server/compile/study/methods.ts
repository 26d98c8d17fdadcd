import type { ChosenMethod } from '../../../src/study/study.js';
import type { Method, SubjectType } from '../../../src/study/subject.js';
import { SUBJECT_TYPES } from '../../../src/study/subjects/index.js';
import type * as ast from '../../generated/ast.js';
import { fail, failUnknown, mapAll, placeOf } from '../problem.js';
import { listed, withArticle } from '../spelling.js';

/** The entries of `methods = [ … ]`, or nothing for a study that names none. */
export function writtenMethods(study: ast.Study): ast.Expression[] | undefined {
  const value = study.properties.find(({ name }) => name === 'methods')?.value;
  return value && (value.$type === 'List' ? value.rows.flatMap((row) => row.items) : [value]);
}

/** `samples` gives the subject at some of the study's points; they decide which default methods apply. */
export function chooseMethods(study: ast.Study, type: SubjectType<unknown>, samples: () => unknown[]): ChosenMethod[] {
  mapAll(study.properties, (property, i) => {
    const at = placeOf(property, 'name');
    if (property.name !== 'methods')
      failUnknown(at, property.name, `A study has no property \`${property.name}\`.`, ['methods']);
    if (study.properties.findIndex(({ name }) => name === 'methods') !== i)
      fail(at, 'duplicate', '`methods` is given twice.');
  });
  const written = writtenMethods(study);
  if (!written) return defaultMethods(study, type, samples());
  if (written.length === 0) fail(study.properties[0].value, 'shape', '`methods` needs at least one method.');

  const chosen = mapAll(written, (node) => chooseMethod(node, type));
  return chosen.map((each, i) => {
    const namesakes = chosen.filter(({ method }) => method === each.method);
    const options = Object.values(each.options).join(', ');
    if (namesakes.find((other) => Object.values(other.options).join(', ') === options) !== each) {
      fail(written[i], 'duplicate', `\`${each.label}\` is listed twice.`);
    }
    return namesakes.length > 1 ? { ...each, label: `${each.label} (${options})` } : each;
  });
}

export function applicableMethods(type: SubjectType<unknown>, samples: unknown[]): Method<unknown>[] {
  return type.methods.filter((method) => samples.every((subject) => !method.objection?.(subject)));
}

/** The default methods that apply to every sample, which may be none. */
export function applicableDefaults(type: SubjectType<unknown>, samples: unknown[]): ChosenMethod[] {
  const applicable = applicableMethods(type, samples).filter(
    (method) => !samples.some((each) => method.isUnsuited?.(each)),
  );
  return type.defaultMethods
    .flatMap((names) => names.flatMap((name) => applicable.filter((method) => method.name === name)).slice(0, 1))
    .map((method) => ({ label: method.name, method, options: defaultOptions(method) }));
}

function defaultMethods(study: ast.Study, type: SubjectType<unknown>, samples: unknown[]): ChosenMethod[] {
  const methods = applicableDefaults(type, samples);
  if (methods.length > 0) return methods;
  const objections = type.methods.flatMap(({ name, objection }) => {
    const reason = samples.map((subject) => objection?.(subject)).find(Boolean);
    return reason && type.defaultMethods.flat().includes(name) ? [` \`${name}\` does not: ${reason}.`] : [];
  });
  return fail(placeOf(study, 'name'), 'method', `No default method applies here.${objections.join('')}`);
}

export function defaultOptions({ options = {} }: Method<unknown>): Record<string, string> {
  return Object.fromEntries(Object.entries(options).map(([name, { choices }]) => [name, choices[0]]));
}

export function methodName(node: ast.Expression): string | undefined {
  return node.$type === 'Construct' ? node.kind : node.$type === 'Reference' ? node.target.$refText : undefined;
}

function chooseMethod(node: ast.Expression, type: SubjectType<unknown>): ChosenMethod {
  const names = type.methods.map((method) => method.name);
  const name = methodName(node) ?? fail(node, 'type', `A method is written by its name: ${listed(names)}.`);
  const method = type.methods.find((candidate) => candidate.name === name);
  if (!method) {
    const at = placeOf(node, 'kind');
    if (!SUBJECT_TYPES.some(({ methods }) => methods.some((other) => other.name === name))) {
      failUnknown(at, name, `There is no method \`${name}\`.`, names);
    }
    return fail(at, 'method', `\`${name}\` does not apply to ${withArticle(type.name)}. Use ${listed(names)}.`);
  }
  const options = defaultOptions(method);
  if (node.$type === 'Construct') {
    for (const member of node.body.members) fail(member, 'type', 'A method takes only `option = choice`.');
    for (const property of node.body.properties) options[property.name] = chooseOption(property, method);
  }
  return { label: name, method, options };
}

function chooseOption(property: ast.Property, { name, options = {} }: Method<unknown>): string {
  if (!Object.hasOwn(options, property.name)) {
    failUnknown(
      placeOf(property, 'name'),
      property.name,
      `\`${name}\` has no option \`${property.name}\`.`,
      Object.keys(options),
    );
  }
  const { choices } = options[property.name];
  const at = placeOf(property.value);
  return choices.includes(at.text)
    ? at.text
    : failUnknown(at, at.text, `\`${property.name}\` has no such choice.`, choices);
}

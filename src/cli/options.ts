import { InvalidArgumentError, Option, type Command } from 'commander';
import { MAX_WORKERS } from '../study/worker-pool.js';

export function wholeNumber(min: number, max: number): (text: string) => number {
  return (text) => {
    const value = Number(text);
    if (text.trim() !== '' && Number.isInteger(value) && value >= min && value <= max) return value;
    throw new InvalidArgumentError(`It must be a whole number from ${min} to ${max}.`);
  };
}

function addOverride(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const [, name, value] = /^\s*([^=\s]+)\s*=\s*(\S.*?)\s*$/s.exec(text) ?? [];
  if (!name) throw new InvalidArgumentError(`It must be name=value, as in 'load=0.3 Mbps'.`);
  return { ...earlier, [name]: value };
}

export interface ScenarioOptions {
  study?: string;
  set?: Record<string, string>;
  jobs?: number;
}

export function jobsOption(): Option {
  return new Option('--jobs <n>', 'worker threads (default: one a core)').argParser(wholeNumber(1, MAX_WORKERS));
}

export function setOption(): Option {
  return new Option(
    '--set <name=value>',
    'replace a param or a property such as laptops.count, or pin its sweep; may be repeated',
  ).argParser(addOverride);
}

/** The options of every command that evaluates a scenario's studies. */
export function withScenarioOptions(command: Command): Command {
  return command.option('--study <name>', 'only this study').addOption(setOption()).addOption(jobsOption());
}

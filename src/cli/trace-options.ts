import { Option, type Command } from 'commander';
import { ModelError } from '../engine/model-error.js';
import { BYTES_IN, INPUT_FORMATS, SECONDS_IN, TraceError, type ReadOptions } from '../engine/traces/trace.js';
import { located } from '../study/traces/load.js';
import { wholeNumber } from './options.js';
import { say } from './progress.js';
import { amountIn } from './quantity-option.js';

export interface TraceOptions extends ReadOptions {
  /** In bytes. */
  payload?: number;
}

/** The options of every command that reads a trace. */
export function withTraceOptions(command: Command): Command {
  return command
    .argument(
      '<file>',
      "a table, a capture or its export, a video trace or log, or a simulator's trace; it may be in gzip or zip",
    )
    .addOption(
      new Option('--input-format <format>', 'the format of a text file (default: by its content)').choices(
        INPUT_FORMATS,
      ),
    )
    .option(
      '--columns <roles>',
      'time, gap, gapAfter, size or count: in order, as time,_,size, or as time=2,size=Length',
    )
    .addOption(new Option('--time-unit <unit>', 'the unit of the times or gaps').choices(Object.keys(SECONDS_IN)))
    .addOption(new Option('--size-unit <unit>', 'the unit of the sizes').choices(Object.keys(BYTES_IN)))
    .option('--frame-rate <rate>', 'rows a second, in place of a time column', amountIn('/s', '30'))
    .option('--interval <time>', 'the time that a count covers; a fit is then to counts', amountIn('s', '10ms'))
    .option('--address <address>', 'keep the packets from or to this IP or MAC address')
    .option('--sender <address>', 'keep all that this IP or MAC address sends')
    .option('--receiver <address>', 'keep all that this IP or MAC address receives')
    .option('--port <port>', 'keep the packets from or to this port', wholeNumber(0, 65535))
    .option('--flow <n>', 'keep one flow of those that `wlan trace` lists', wholeNumber(1, 100_000))
    .option('--payload <size>', 'cut each event into frames of this size', amountIn('B', '1500B', 1));
}

/** Puts the file's name, and the line, before a reader's refusal. */
export async function reading<T>(file: string, read: () => Promise<T>): Promise<T> {
  try {
    return await read();
  } catch (error) {
    throw error instanceof TraceError ? new ModelError(located(file, error)) : error;
  }
}

export function sayAll(file: string, severity: 'note' | 'warning', messages: readonly string[]): void {
  for (const message of messages) say(`${file}: ${severity}: ${message}`);
}

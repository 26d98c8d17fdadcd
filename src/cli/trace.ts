import { Command } from 'commander';

export const traceCommand = new Command('trace');

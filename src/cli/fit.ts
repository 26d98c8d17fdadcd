import { Command } from 'commander';

export const fitCommand = new Command('fit');

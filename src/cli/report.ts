import { Command } from 'commander';
import { reportPage } from '../figures/draw/report-page.js';
import { checkOverlays, loadForDrawing, overlayOption, type DrawingOptions } from './drawing.js';
import { withScenarioOptions } from './options.js';
import { writeOutput } from './output.js';
import { withWorkers } from './workers.js';

export const reportCommand = withScenarioOptions(new Command('report'))
  .description('write the results panel as one self-contained page')
  .argument('<file>', 'a .wlan scenario, or results saved as .json')
  .option('--out <file>', 'write the page here, and not to standard output')
  .addOption(overlayOption())
  .action((file: string, options: DrawingOptions) =>
    withWorkers(options.jobs, async (context) => {
      const { results, overlays } = await loadForDrawing(file, options, context);
      checkOverlays(overlays, results);
      await writeOutput(options.out, reportPage(results, { overlays }));
    }),
  );

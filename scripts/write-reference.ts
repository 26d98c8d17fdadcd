import { writeFileSync } from 'node:fs';
import { referenceManual } from './reference.js';

writeFileSync('docs/reference.md', referenceManual());

// The entry point of the language server. Its arguments choose the transport: --stdio or --node-ipc.
import path from 'node:path';
import { createConnection, ProposedFeatures } from 'vscode-languageserver/node.js';
import { Server } from './server.js';

new Server(createConnection(ProposedFeatures.all), path.join(__dirname, 'worker.cjs')).listen();

// The built demo in a process of its own, so that a test can kill it.
import { startSpeller } from '../../dist/index.js';

const [dataFolder, port] = process.argv.slice(2);
const speller = await startSpeller({ demo: true, dataFolder, port: Number(port), backend: 'builtin' });
process.on('disconnect', () => void speller.close());
process.send(speller.url);

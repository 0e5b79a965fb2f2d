// `npm run bench [-- NAME...]`: runs each benchmark in a process of its own, against the built packages.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { cpus } from 'node:os';
import { fileURLToPath } from 'node:url';

const here = fileURLToPath(new URL('.', import.meta.url));
const available = readdirSync(here).flatMap((file) => /^(.+)\.bench\.ts$/.exec(file)?.[1] ?? []);

const meets = ({ value, better }, bound) => (better === 'lower' ? value <= bound : value >= bound);
const figure = (value) => Number(value.toPrecision(3)).toLocaleString('en', { maximumFractionDigits: 6 });
const verdict = (row, bound) =>
  bound === undefined ? '' : `${figure(bound)} ${meets(row, bound) ? 'met' : 'MISSED'}`;

async function rowsOf(name) {
  const child = fork(fileURLToPath(import.meta.url), [name], {
    execArgv: [...process.execArgv, '--expose-gc'],
  });
  let rows;
  child.on('message', (message) => (rows = message));
  await once(child, 'close');
  if (!rows) throw new Error(`The ${name} benchmark failed.`);
  return rows;
}

async function report(names) {
  const unknown = names.find((name) => !available.includes(name));
  if (unknown)
    throw new Error(`There is no benchmark called ${unknown}; choose among ${available.join(', ')}.`);
  console.log(`${cpus().length} x ${cpus()[0].model}, Node ${process.version}, simulated data\n`);
  console.log('| Part | Work | Measured | Must | Aim |\n|---|---|---|---|---|');
  for (const name of names) {
    for (const row of await rowsOf(name)) {
      const cells = [
        row.part,
        row.work,
        `${figure(row.value)} ${row.unit}`,
        verdict(row, row.must),
        verdict(row, row.aim),
      ];
      console.log(`| ${cells.join(' | ')} |`);
      if (row.must !== undefined && !meets(row, row.must)) process.exitCode = 1;
    }
  }
}

const wanted = process.argv.slice(2);
if (process.send) {
  const { default: measure } = await import(`./${wanted[0]}.bench.ts`);
  process.send(await measure(), () => process.exit());
} else {
  await report(wanted.length > 0 ? wanted : available);
}

// A lab program on liblsl. It prints lines of JSON, and runs until it is killed.
import { loadLiblsl, resolve } from './liblsl.js';

const lsl = loadLiblsl();
const report = (facts) => console.log(JSON.stringify(facts));
const error = new Int32Array(1);
const PATIENCE = 120;

const roles = {
  /** Two channels at 250 Hz. The first consumer gets 500 values, with one timestamp for the last sample. */
  send(name) {
    const info = lsl.create_streaminfo(name, 'EEG', 2, 250, 1, `id-${name}`);
    const channels = lsl.append_child(lsl.get_desc(info), 'channels');
    for (const label of ['Cz', 'Pz'])
      lsl.append_child_value(lsl.append_child(channels, 'channel'), 'label', label);
    const outlet = lsl.create_outlet(info, 0, 360);
    report({ ready: true });
    lsl.wait_for_consumers(outlet, PATIENCE);
    const lastTime = lsl.local_clock();
    lsl.push_chunk_ft(outlet, Float32Array.from(Array(500).keys()), 500, lastTime);
    report({ lastTime });
  },

  list(predicate, least, timeout = PATIENCE) {
    const found = resolve(lsl, predicate, Number(least), Number(timeout));
    report({ names: found.map((info) => lsl.get_name(info)).sort() });
  },

  /** Reports the description and clock correction of a stream of two channels, then each sample. */
  receive(name) {
    const inlet = lsl.create_inlet(resolve(lsl, `name='${name}'`)[0], 360, 0, 1);
    const xml = lsl.get_xml(lsl.get_fullinfo(inlet, PATIENCE, error));
    report({ xml, correction: lsl.time_correction(inlet, PATIENCE, error) });
    for (const values = new Float32Array(2); ;) {
      const time = lsl.pull_sample_f(inlet, values, 2, PATIENCE, error);
      if (time === 0) return;
      report({ time, values: [...values] });
    }
  },
};

const [role, ...args] = process.argv.slice(2);
roles[role](...args);
process.stdin.on('end', () => process.kill(process.pid, 'SIGKILL')).resume();

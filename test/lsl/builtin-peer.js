// The roles of native-peer.js, played by the built package on the built-in back end.
import { createSignalOutlet, findStreams, lslClock, lslSignal } from '@bsm/lsl-source';

const report = (facts) => console.log(JSON.stringify(facts));
const backend = 'builtin';

const roles = {
  async send(name, scope) {
    const info = { rate: 250, channels: ['Cz', 'Pz'], units: ['', ''] };
    const outlet = await createSignalOutlet({ name, type: 'EEG', info, backend, scope });
    report({ ready: true });
    await outlet.waitForConsumer();
    const lastTime = lslClock();
    const timestamps = Float64Array.from(Array(250).keys(), (sample) => lastTime - (249 - sample) / 250);
    outlet.push({ info, samples: Float64Array.from(Array(500).keys()), timestamps });
    report({ lastTime });
  },

  async list(scope) {
    report({ names: (await findStreams({ backend, scope, timeout: 2 })).map(({ name }) => name) });
  },

  receive(name) {
    lslSignal({ name, backend, timeout: 120 }).subscribe(({ info, samples, timestamps }) =>
      timestamps.forEach((time, sample) =>
        report({ time, values: [...samples.subarray(2 * sample, 2 * sample + 2)], channels: info.channels }),
      ),
    );
  },
};

process.stdin.on('end', () => process.exit()).resume();
const [role, ...args] = process.argv.slice(2);
await roles[role](...args);

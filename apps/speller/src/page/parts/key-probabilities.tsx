import type { JSX } from 'preact';
import type { Posterior } from '../../shared/replies';
import type { View } from '../../shared/view';
import { useCell } from '../cell';
import { percent } from '../format';
import { faceOf, SmallKey } from '../keyboard/key-face';
import { gridColumns } from '../keyboard/keys';
import { server } from '../server';
import { Card } from './layout';

/** Below this a key shows no figure, so that the few that matter stand out. */
const LEAST_SHOWN = 0.05;
/** White on the accent's darker tints, and ink on its lighter ones, both keep their contrast. */
const LIGHT_TINTS = 0.45;

function progress({ idleProbability, sequences }: Posterior): string {
  return idleProbability > 0.5
    ? `Looking away: ${percent(idleProbability)}`
    : `Sequence ${Math.max(1, Math.ceil(sequences))}`;
}

/** The posterior over keys, laid out as the keyboard. */
export function KeyProbabilities({
  view: { keyboard, session },
  large,
}: {
  view: View;
  large?: boolean;
}): JSX.Element {
  const posterior = useCell(server.posterior);
  return (
    <Card
      title="Key probabilities"
      class={large ? 'probabilities large' : 'probabilities'}
      aside={<span class="muted">{posterior && progress(posterior)}</span>}
    >
      <ol style={{ gridTemplateColumns: gridColumns(keyboard) }}>
        {keyboard.symbols.map((symbol, key) => {
          const probability = posterior?.probabilities[key] ?? 0;
          const isLeading = probability > 0.5;
          const tint = isLeading ? 0.6 + 0.4 * probability : LIGHT_TINTS * Math.sqrt(2 * probability);
          return (
            <li key={key} class={isLeading ? 'leading' : undefined} style={{ '--tint': percent(tint) }}>
              <SmallKey face={faceOf(symbol, (posterior ?? session)?.completions)} />
              {probability >= LEAST_SHOWN && <small>{percent(probability)}</small>}
            </li>
          );
        })}
      </ol>
    </Card>
  );
}
